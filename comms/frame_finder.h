/* Finds frames in a stream of bytes that may hold noise, cut frames and wrong checksums. All protocols share it. */
#pragma once

#include "core/error.h"

enum { FRAME_MOST = 1400, NOT_A_FRAME = -1, FRAME_UNFINISHED = 0 };

/* A codec's judgement of what begins at `bytes`: the length of a whole, sound frame, or one of the two above. */
typedef int frame_measure(const uint8_t *bytes, size_t count);

struct frame {
    uint8_t bytes[FRAME_MOST];
    size_t size;
};

/* Start from zero. Read into `bytes + count`, at most frame_finder_room(), and add to `count`. */
struct frame_finder {
    uint8_t bytes[FRAME_MOST];
    size_t count;
    size_t skipped; /* bytes that were no frame, ever */
};

size_t frame_finder_room(struct frame_finder *finder);
void frame_finder_remove(struct frame_finder *finder, size_t at, size_t count);

/* Takes the next frame out. An unfinished one is waited for, since its data may look like a frame too; but once the
 * line is `quiet` it may have been cut, and a whole frame behind it is taken. */
bool frame_finder_next(struct frame_finder *finder, frame_measure *measure, bool quiet, struct frame *frame);

/* These drop what does not fit. */
void frame_add(struct frame *frame, const void *bytes, size_t count);
void frame_add_byte(struct frame *frame, unsigned byte);

/* Reads pairs of hex digits, however they are spaced. `bytes` may be the text itself. */
bool hex_parse(const char *text, uint8_t *bytes, size_t *count, struct error *error);

uint8_t bytes_sum(const uint8_t *bytes, size_t count);
uint8_t bytes_xor(const uint8_t *bytes, size_t count);

static inline uint16_t big_endian16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] << 8 | bytes[1]);
}

static inline uint16_t little_endian16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[1] << 8 | bytes[0]);
}
