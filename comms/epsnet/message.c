#include "comms/epsnet/message.h"

#include <string.h>

enum { HEAD = 3, PLC_MODE = 2 };

int epsnet_measure(const uint8_t *bytes, size_t count)
{
    return ft12_measure(bytes, count, HEAD);
}

int epsnet_measure_datagram(const uint8_t *bytes, size_t count)
{
    if (count < EPSNET_UDP_HEAD || bytes[2] != PLC_MODE || bytes[3] != 0)
        return NOT_A_FRAME;
    const size_t size = EPSNET_UDP_HEAD + (size_t)big_endian16(bytes + 4);
    return size > count || size == EPSNET_UDP_HEAD ? NOT_A_FRAME
                                                   : (int)size + (size % 2 && size < count && !bytes[size]);
}

void epsnet_decode(const uint8_t *bytes, size_t size, struct epsnet_message *message)
{
    const uint8_t *body = ft12_body(bytes, size, &size);
    *message = (struct epsnet_message){.control = EPSNET_ACKNOWLEDGED};
    if (!size)
        return;
    *message = (struct epsnet_message){body[0], body[1], body[2], .size = size - HEAD};
    memcpy(message->data, body + HEAD, message->size);
}

void epsnet_encode(const struct epsnet_message *message, struct frame *frame)
{
    uint8_t body[HEAD + sizeof message->data] = {message->target, message->source, message->control};
    memcpy(body + HEAD, message->data, message->size);
    if (message->control == EPSNET_ACKNOWLEDGED)
        frame_add_byte(frame, FT12_ACKNOWLEDGE);
    else
        ft12_add(frame, body, HEAD + message->size, HEAD);
}

bool epsnet_add(struct epsnet_message *message, const void *bytes, size_t count)
{
    const bool has_service = message->control == EPSNET_READ || message->control == EPSNET_WRITE;
    if (message->size + count > (size_t)EPSNET_DATA_MOST + has_service)
        return false;
    memcpy(message->data + message->size, bytes, count);
    message->size += count;
    return true;
}

bool epsnet_add_block(struct epsnet_message *message, int area, int address, int last)
{
    return epsnet_add(message,
                      (const uint8_t[]){(uint8_t)area, (uint8_t)address, (uint8_t)(address >> 8), (uint8_t)last},
                      EPSNET_BLOCK_HEAD);
}

void epsnet_wrap(struct frame *frame, uint16_t number)
{
    const struct frame frames = *frame;
    frame->size = 0;
    frame_add(frame,
              (const uint8_t[]){(uint8_t)(number >> 8), (uint8_t)number, PLC_MODE, 0, (uint8_t)(frames.size >> 8),
                                (uint8_t)frames.size},
              EPSNET_UDP_HEAD);
    frame_add(frame, frames.bytes, frames.size);
}
