#include "comms/ft12.h"

int ft12_measure(const uint8_t *bytes, size_t count, size_t short_size)
{
    if (bytes[0] == FT12_ACKNOWLEDGE)
        return 1;
    const bool is_long = bytes[0] == FT12_LONG;
    if (!is_long && bytes[0] != FT12_SHORT)
        return NOT_A_FRAME;
    if (is_long && count < 4)
        return FRAME_UNFINISHED;
    if (is_long && (bytes[1] != bytes[2] || bytes[3] != FT12_LONG || bytes[1] < 3))
        return NOT_A_FRAME;
    const size_t head = is_long ? 4 : 1, size = is_long ? bytes[1] : short_size, whole = head + size + 2;
    if (count < whole)
        return FRAME_UNFINISHED;
    return bytes[whole - 2] == bytes_sum(bytes + head, size) && bytes[whole - 1] == FT12_END ? (int)whole : NOT_A_FRAME;
}

void ft12_add(struct frame *frame, const uint8_t *body, size_t size, size_t short_size)
{
    if (size == short_size)
        frame_add_byte(frame, FT12_SHORT);
    else
        frame_add(frame, (const uint8_t[]){FT12_LONG, (uint8_t)size, (uint8_t)size, FT12_LONG}, 4);
    frame_add(frame, body, size);
    frame_add(frame, (const uint8_t[]){bytes_sum(body, size), FT12_END}, 2);
}

const uint8_t *ft12_body(const uint8_t *bytes, size_t frame_size, size_t *size)
{
    const size_t head = bytes[0] == FT12_LONG ? 4 : 1;
    *size = frame_size > 1 ? frame_size - head - 2 : 0;
    return bytes + head;
}
