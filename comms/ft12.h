/* The frames of IEC 60870-5 FT1.2, which M-Bus and EPSNET share: E5, 10 body sum 16, and 68 L L 68 body sum 16. */
#pragma once

#include "comms/frame_finder.h"

enum { FT12_SHORT = 0x10, FT12_END = 0x16, FT12_LONG = 0x68, FT12_ACKNOWLEDGE = 0xE5 };

/* `short_size` is the length of a short frame's body. */
int ft12_measure(const uint8_t *bytes, size_t count, size_t short_size);

/* Appends a short frame if the body has that length, and otherwise a long one. */
void ft12_add(struct frame *frame, const uint8_t *body, size_t size, size_t short_size);

/* Of a sound frame. An acknowledgement's is empty. */
const uint8_t *ft12_body(const uint8_t *bytes, size_t frame_size, size_t *size);
