/* The end of the scan: points become physical outputs. */
#pragma once

#include "io/condition.h"

/* Runs the outputs' timers: TAUOUT n is on for n half-seconds, 254 is off and 255 on for good. */
void io_run_timers(struct image *image, int step_ms);

/* Masks and inverts the outputs into the field. With no image, gives every output its safe value. */
void io_write_outputs(const struct io_settings *io, const struct dictionary *dictionary, const struct image *image,
                      struct field *field);
