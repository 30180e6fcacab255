/* With "serve PORT", a plain libmodbus server; with "ask PORT SECONDS", a client that counts its answers. */
#include "core/clock.h"

#include <modbus/modbus.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int serve(modbus_t *context)
{
    modbus_mapping_t *registers = modbus_mapping_new(0, 0, 200, 0);
    uint8_t request[MODBUS_TCP_MAX_ADU_LENGTH];
    for (int listener = modbus_tcp_listen(context, 1); modbus_tcp_accept(context, &listener) >= 0;
         modbus_close(context))
        for (int size; (size = modbus_receive(context, request)) > 0;)
            modbus_reply(context, request, size, registers);
    return 1;
}

int main(int count, char **words)
{
    modbus_t *context = modbus_new_tcp("127.0.0.1", (int)strtol(words[2], NULL, 10));
    if (!strcmp(words[1], "serve"))
        return serve(context);
    const double seconds = strtod(words[3], NULL);
    uint16_t values[100];
    double answers = 0;
    modbus_set_response_timeout(context, 5, 0);
    if (modbus_connect(context) != 0)
        return 1;
    for (const int64_t end_ms = clock_monotonic_ms() + (int64_t)(seconds * 1000); clock_monotonic_ms() < end_ms;
         answers++)
        if (modbus_read_registers(context, 0, 100, values) != 100)
            return 1;
    printf("%f\n", answers / seconds);
    return 0;
}
