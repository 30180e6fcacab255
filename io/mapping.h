/* Points that name their device and an address in it. */
#pragma once

#include "io/driver.h"

/* Reads `device`, `address` and the keys of the number's form from a point's section, if it has them. */
void mapping_read(struct io_settings *io, struct reader *reader, point_id point, struct section *section);

/* Once all are read: puts a device's points in order of address, and reports outputs that overlap. */
void mapping_finish(struct io_settings *io, struct device *device, struct reader *reader);

/* Neighbouring addresses that one request can cover. */
struct block {
    int area, first, count; /* in the device's units */
    int from, to;           /* its points, in device.points */
};

struct block_rules {
    bool outputs;
    int units_max;                 /* units in a request */
    int gap;                       /* unused units that may lie between two points */
    const struct point_set *alone; /* may be NULL */
};

/* Start from a zeroed block. Returns false after the last. */
bool block_next(const struct poll *poll, const struct block_rules *rules, struct block *block);

/* `bytes` is the point's own place in an answer or a request. */
void mapping_take(struct poll *poll, point_id point, const uint8_t *bytes);
void mapping_give(const struct channel *channel, point_id point, double value, uint8_t *bytes);

/* Hands a device's raw number on: scaled, and from ohms to degrees where it is a resistance. */
void mapping_put(struct poll *poll, point_id point, double raw);

/* The other way round, for emulations and outputs. */
double mapping_raw(const struct channel *channel, point_id point, double value);
double mapping_decode(const struct channel *channel, const uint8_t *bytes);
