/* Outputs that a reload has moved or removed. Their device is polled as before, until it has confirmed them safe. */
#pragma once

#include "io/boards/bridge.h"
#include "io/links/config.h"
#include "io/links/poller.h"

struct leftover {
    struct leftover *next;
    struct io_config config; /* that it was part of */
    struct polled device;
    struct bridge bridge;
    struct field field;
    int64_t since_ms;
    uint64_t receipts; /* as last counted */
};

/* Returns NULL if `next` leaves nothing of the device unsafe. Otherwise it takes the driver's memory over. */
struct leftover *leftover_create(struct polled *device, const struct io_config *config, const struct io_settings *next,
                                 int64_t now_ms);
void leftover_free(struct leftover *leftover);

/* Sets its outputs for a poll. Some drivers write all outputs at once, so those that are still in use get the values
 * that `live` has for them. Returns false when there is nothing left to do. */
bool leftover_prepare(struct leftover *leftover, const struct io_settings *io, const struct field *live);

/* Whether its device has taken a write since this was last asked. */
bool leftover_has_written(struct leftover *leftover);

/* Sets its next turn, after a poll. */
void leftover_postpone(struct leftover *leftover, int64_t now_ms);

/* Adds the outputs that its device once acknowledged and that are not yet safe. Returns whether there is one. */
bool leftover_list_driven(const struct leftover *leftover, const struct io_settings *io, struct point_set *points);

/* Appends the outputs that a poll has failed to make safe. */
void leftover_describe(const struct leftover *leftover, const struct io_settings *io, char *text, size_t size);
