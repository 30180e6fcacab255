/* Requests to the Modbus server, over TCP and RTU. */
#include "comms/modbus/points.h"
#include "tests/fuzz/server.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_server(&modbus_protocol, data, size);
    return 0;
}
