/* Reading the I/O tables from a plant file. */
#pragma once

#include "io/io.h"

/* Reads the [device] sections and the I/O keys of the points' sections, and notes who serves what. */
void io_read(struct io_settings *io, struct reader *reader);

/* Notes that two relays drive one motor, and must never be on together. */
void io_pair_relays(struct io_settings *io, point_id one, point_id other);

void io_free(struct io_settings *io);
