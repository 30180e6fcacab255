/* The end of the scan: points become physical outputs, and the devices' receipts tell what has become of them. */
#pragma once

#include "io/condition.h"

struct output_watch {
    uint64_t receipts;  /* as last seen */
    int64_t waiting_ms; /* since the last receipt, while one is needed */
    int64_t doubted_ms; /* the part of that which has been reported as doubt */
};

struct output_watches {
    struct output_watch of[PHYSICAL_END];
};

/* Runs the outputs' timers: TAUOUT n is on for n half-seconds, 254 is off and 255 on for good. */
void io_run_timers(struct image *image, int step_ms);

/* Fills in the image's deliveries. */
void io_follow_outputs(const struct io_settings *io, const struct io_state *state, struct output_watches *watches,
                       const struct field *field, struct image *image, int step_ms);

/* Gives the field one logical value. A valve's relay stays off until the other one is confirmed off. */
void io_write_output(const struct io_settings *io, struct field *field, point_id point, double value);

/* Does that for every output. With no image, each gets its safe value. */
void io_write_outputs(const struct io_settings *io, const struct dictionary *dictionary, const struct image *image,
                      struct field *field);

/* Whether the device is known to have this logical value. */
bool io_output_is_at(const struct io_settings *io, const struct field *field, point_id point, double value);

/* Lists a device's outputs that are not known to be safe, as many as fit. Start with `*next` at 0, and call it until it
 * returns false. */
bool io_list_unsafe(const struct io_settings *io, const struct dictionary *dictionary, const struct field *field,
                    const struct device *device, int *next, char *text, size_t size);
