/* The PROMOS protocol's frame, and its three-byte real. */
#pragma once

#include "comms/frame_finder.h"

#define PROMOS_FRAMING                                                                                                 \
    {                                                                                                                  \
        9600, 8, 'N', 1                                                                                                \
    }

enum {
    PROMOS_OPERATION_MOST = 250,
    PROMOS_BANK = 0x40,
    PROMOS_MEMORY_HEAD = 6, /* Q, N or n, bank, address low and high, count */
    REAL_SIZE = 3,
};

struct telegram {
    uint8_t next, sender, target, origin; /* A1 to A4 */
    bool asks;
    uint8_t operation[PROMOS_OPERATION_MOST];
    size_t size;
};

frame_measure telegram_measure;

/* `frame` is a sound one. */
void telegram_decode(const struct frame *frame, struct telegram *telegram);
void telegram_encode(const struct telegram *telegram, struct frame *frame);

/* 3BF. Decoding gives the shortest decimal that has those bytes. Encoding holds a number within the range. */
double real_decode(const uint8_t *bytes);
void real_encode(uint8_t *bytes, double value);
