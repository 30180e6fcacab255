/* What the targets of the protocols share. */
#pragma once

#include "comms/protocol.h"
#include "tests/fuzz/fuzz.h"

/* Hands on every frame that a receiver finds in the input. */
static inline void fuzz_stream(const uint8_t *data, size_t size, frame_measure *measure,
                               void (*take)(const struct frame *frame))
{
    struct frame_finder finder = {0};
    struct frame frame;
    for (size_t at = 0; at < size; at++) {
        frame_finder_room(&finder);
        finder.bytes[finder.count++] = data[at];
        while ((at % 64 == 0 || at + 1 == size) && frame_finder_next(&finder, measure, at + 1 == size, &frame))
            take(&frame);
    }
}
