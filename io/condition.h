/* The start of the scan: raw samples become points. */
#pragma once

#include "core/process/scan.h"
#include "io/counter.h"
#include "io/io.h"
#include "io/reports.h"

enum { IMPLAUSIBLE_SAMPLES = 3 }; /* in a row, before an analogue input is bad */

struct input_state {
    bool seen;  /* a sample has come since the start */
    bool heard; /* a sample has come since the device was last silent */
    double raw; /* the filter's value or a binary input's level; NaN for none */
    int implausible;
    double sum;       /* of a counter: CTCPOM */
    double published; /* what the counter's point was last given */
    double held;      /* the sum of its last whole period */
    int64_t counted_ms;
    struct counter counter;
    struct reports reports;
};

struct device_state {
    uint32_t errors;
    bool poll_failed; /* since the last scan */
    bool asked;       /* ever, if it is read on request */
    uint32_t answers;
    int64_t quiet_ms;
    bool silent;
    bool heard; /* it has answered since the start */
};

struct io_state {
    struct input_state input[PHYSICAL_END];
    struct device_state device[DEVICES];
};

void io_state_init(struct io_state *state);

/* Takes the samples out of the field and updates the inputs that a device serves. */
void io_condition(const struct io_settings *io, struct io_state *state, struct field *field, const struct scan *scan);

/* With no field, as in a scenario: counts the edges of inputs that were set from outside. */
void io_count_edges(struct io_state *state, struct image *image);

/* What one sample means, with no filter. It also turns an output's logical value into its physical one. */
double io_convert(const struct channel *channel, point_id point, double sample);

/* CTCAD. */
void io_convert_counters(const struct io_settings *io, struct image *image);

/* Whether every device has either delivered all its inputs or failed once. */
bool io_has_settled(const struct io_settings *io, const struct io_state *state, const struct field *field);
