/* EPSNET frames and datagrams, as they come and with a right checksum put around them. */
#include "comms/epsnet/message.h"
#include "comms/epsnet/points.h"
#include "tests/fuzz/server.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    settings.allow_clock = settings.allow_control = settings.allow_clearing = true;
    fuzz_server(&epsnet_protocol, data, size);
    for (int writing = 0; writing < 2 && size <= sizeof((struct epsnet_message){0}.data); writing++) {
        struct epsnet_message message = {1, 126, writing ? EPSNET_WRITE : EPSNET_READ, .size = size};
        struct frame frame = {0};
        memcpy(message.data, data, size);
        epsnet_encode(&message, &frame);
        serve(&frame);
    }
    return 0;
}
