#include "comms/frame_finder.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

void frame_finder_remove(struct frame_finder *finder, size_t at, size_t count)
{
    finder->count -= count;
    memmove(finder->bytes + at, finder->bytes + at + count, finder->count - at);
}

size_t frame_finder_room(struct frame_finder *finder)
{
    /* No frame is as long as the buffer. */
    if (finder->count == sizeof finder->bytes) {
        finder->skipped += finder->count / 2;
        frame_finder_remove(finder, 0, finder->count / 2);
    }
    return sizeof finder->bytes - finder->count;
}

bool frame_finder_next(struct frame_finder *finder, frame_measure *measure, bool quiet, struct frame *frame)
{
    size_t keep_from = finder->count;
    for (size_t at = 0; at < finder->count; at++) {
        const int size = measure(finder->bytes + at, finder->count - at);
        if (size > 0) {
            frame->size = (size_t)size;
            memcpy(frame->bytes, finder->bytes + at, frame->size);
            finder->skipped += at;
            frame_finder_remove(finder, 0, at + frame->size);
            return true;
        }
        if (size == FRAME_UNFINISHED && keep_from == finder->count)
            keep_from = at;
        if (size == FRAME_UNFINISHED && !quiet)
            break;
    }
    finder->skipped += keep_from;
    frame_finder_remove(finder, 0, keep_from);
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
