#include "comms/hunter.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

void hunter_remove(struct hunter *hunter, size_t at, size_t count)
{
    hunter->count -= count;
    memmove(hunter->bytes + at, hunter->bytes + at + count, hunter->count - at);
}

size_t hunter_room(struct hunter *hunter)
{
    /* No frame is as long as the buffer. */
    if (hunter->count == sizeof hunter->bytes) {
        hunter->skipped += hunter->count / 2;
        hunter_remove(hunter, 0, hunter->count / 2);
    }
    return sizeof hunter->bytes - hunter->count;
}

bool hunter_next(struct hunter *hunter, frame_measure *measure, bool quiet, struct frame *frame)
{
    size_t keep_from = hunter->count;
    for (size_t at = 0; at < hunter->count; at++) {
        const int size = measure(hunter->bytes + at, hunter->count - at);
        if (size > 0) {
            frame->size = (size_t)size;
            memcpy(frame->bytes, hunter->bytes + at, frame->size);
            hunter->skipped += at;
            hunter_remove(hunter, 0, at + frame->size);
            return true;
        }
        if (size == FRAME_UNFINISHED && keep_from == hunter->count)
            keep_from = at;
        if (size == FRAME_UNFINISHED && !quiet)
            break;
    }
    hunter->skipped += keep_from;
    hunter_remove(hunter, 0, keep_from);
    return false;
}

void frame_add(struct frame *frame, const void *bytes, size_t count)
{
    if (!count || count > sizeof frame->bytes - frame->size)
        return;
    memcpy(frame->bytes + frame->size, bytes, count);
    frame->size += count;
}

void frame_add_byte(struct frame *frame, unsigned byte)
{
    if (frame->size < sizeof frame->bytes)
        frame->bytes[frame->size++] = (uint8_t)byte;
}

bool hex_parse(const char *text, uint8_t *bytes, size_t *count, struct error *error)
{
    *count = 0;
    for (int line = 1; *text; text++) {
        line += *text == '\n';
        if (text[0] == '0' && (text[1] == 'x' || text[1] == 'X'))
            text++;
        else if (isxdigit((unsigned char)text[0]) && isxdigit((unsigned char)text[1]))
            bytes[(*count)++] = (uint8_t)strtoul((const char[]){text[0], text[1], 0}, NULL, 16), text++;
        else if (!strchr(" \t\n,;:-h", *text))
            return FAIL(error, "line %d: expected pairs of hex digits, such as 68 3D", line);
    }
    return true;
}

uint8_t bytes_sum(const uint8_t *bytes, size_t count)
{
    unsigned sum = 0;
    while (count--)
        sum += *bytes++;
    return (uint8_t)sum;
}

uint8_t bytes_xor(const uint8_t *bytes, size_t count)
{
    uint8_t sum = 0;
    while (count--)
        sum ^= *bytes++;
    return sum;
}
