/* The plant's side of the controller: raw samples in, physical outputs out, and how each device is doing. */
#pragma once

#include "core/process/points.h"

enum {
    DEVICES = 48,
    REQUESTS = 8,
    SOURCES = 16, /* values that one request can send */
    SAMPLE_MS = 100,
    FIELD_SAMPLES = 8,
    FULL_SCALE = 4095, /* of a board's 12-bit converter */
};

/* The samples since the last scan, oldest first. NaN is a sample that the device itself calls bad. */
struct reading {
    int count;
    double sample[FIELD_SAMPLES];
};

struct health {
    uint32_t answers, errors; /* polls that worked and that failed */
    bool troubled;            /* it answers, but refuses something */
    double latency_ms;        /* of a good poll, smoothed */
    char error[160];          /* the last one */
    char detected[200];       /* what its driver has found out about it */
};

/* An output's bytes as its device acknowledged them, for a driver that must not write them again. */
struct written {
    int width; /* in the device's units; 0 while it is not known what the device holds */
    uint8_t bytes[8];
};

/* Drivers write an output again, or read it back, this often. The scan counts on it after a device has restarted. */
enum { USUAL_REFRESH_MS = 2 * SECOND_MS };

/* What a device has said of one output. */
struct receipt {
    bool confirmed;     /* it has acknowledged the output since that last changed */
    bool failed;        /* since then a poll has failed or the write was refused, so it may have lost the value */
    bool inherited;     /* it acknowledged the output to an earlier run, which may have left it on */
    uint64_t count;     /* of acknowledgements */
    int64_t written_ms; /* when it last took a write, for drivers that refresh */
    double value;       /* that the last acknowledgement left at the terminal */
    struct written written;
};

/* Whether the output is known to exist. A mistyped address never is. */
static inline bool receipt_was_ever_given(const struct receipt *receipt)
{
    return receipt->count || receipt->inherited;
}

struct field {
    struct reading input[PHYSICAL_END];
    double output[PHYSICAL_END]; /* after inversion */
    struct receipt receipt[PHYSICAL_END];
    bool outputs_ready; /* false until the first full scan */
    struct health health[DEVICES];
    bool wanted[DEVICES];      /* the scan asks for a request, or for an early poll to deliver an output */
    bool overwritten[DEVICES]; /* a leftover may have written to the same device under another name */
    bool leftovers;            /* outputs that a reload has left behind are not yet safe */
    double outgoing[DEVICES][SOURCES];
};

static inline void field_put(struct field *field, point_id point, double sample)
{
    struct reading *reading = &field->input[point];
    if (reading->count < FIELD_SAMPLES)
        reading->count++;
    reading->sample[reading->count - 1] = sample;
}

static inline void field_set_output(struct field *field, point_id point, double value)
{
    if (field->output[point] != value)
        field->receipt[point].confirmed = false;
    field->output[point] = value;
}

static inline void field_confirm(struct field *field, point_id point)
{
    struct receipt *receipt = &field->receipt[point];
    receipt->confirmed = true;
    receipt->failed = false;
    receipt->count++;
    receipt->value = field->output[point];
}
