/* What comes back to the Modbus master, and to a server that expects its echo. The first bytes choose the request. */
#include "comms/echo.h"
#include "comms/modbus/frames.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const enum modbus_function functions[] = {1, 2, 3, 4, 5, 6, 15, 16, 23};
    static const uint8_t values[250];
    struct modbus_query query;
    struct frame_finder finder = {0}, served = {0};
    struct echo_filter filter = {0};
    struct frame answer;
    if (size < 3)
        return 0;
    const struct modbus_request request = {functions[data[0] % COUNT(functions)], 0, 1 + data[1] % 121, values};
    modbus_query_build(&query, &request, 1, data[2] & 1, 0);
    for (size_t at = 3; at < size; at++) {
        frame_finder_room(&finder);
        frame_finder_room(&served);
        finder.bytes[finder.count++] = served.bytes[served.count++] = data[at];
        const struct modbus_search search = {data[2] & 2, at + 1 == size};
        if (modbus_query_find(&query, search, &finder, &answer) == MODBUS_FOUND_ANSWER &&
            answer.size < query.header + 3)
            abort();
        if (at % 64 == 3) {
            echo_expect(&filter, &query.frame, &query.frame);
            echo_remove(&filter, &served);
        }
    }
    return 0;
}
