/* PROMOS frames, as they come and with a right checksum put around them.
 * Seeds: tests/fuzz/seeds/promos-* */
#include "comms/promos/slave.h"
#include "comms/promos/telegram.h"
#include "tests/fuzz/server.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct telegram telegram = {1, 2, 1, 2, true, .size = size};
    struct frame frame;
    fuzz_server(&promos_protocol, data, size);
    if (size && size <= PROMOS_OPERATION_MOST) {
        memcpy(telegram.operation, data, size);
        telegram_encode(&telegram, &frame);
        serve(&frame);
    }
    return 0;
}
