/* Turns the process image into the historian's records, scan by scan. Like the scan, it does no I/O. */
#pragma once

#include "core/process/image.h"
#include "db/history/banks.h"

enum record_kind {
    RECORD_SAMPLE, /* bank 1 */
    RECORD_BANK2,
    RECORD_BANK3,
    RECORD_CHANGE,
    RECORD_CLOCK_BACK, /* what follows may repeat moments that are already stored */
};

struct record {
    int64_t time_ms;
    double value, low, high;
    int32_t span_s; /* that a slower bank's record covers */
    point_id point;
    uint8_t kind;
};

struct tally {
    point_id point;
    int count;
    double sum, low, high;
    int64_t recorded_ms; /* of a binary point */
};

struct tallies {
    struct tally *items;
    size_t count;
    int64_t period_s;
    int64_t from_s, until_s; /* the period being gathered */
};

struct recorder {
    struct tallies banks[BANKS], binary;
    int64_t last_ms;        /* 0 before the first scan */
    int64_t fine_from_s;    /* a long simulation skips samples that would be pruned before it ends */
    struct record *records; /* of the last call */
    size_t count;
};

void recorder_init(struct recorder *recorder, const struct history_settings *settings);
void recorder_free(struct recorder *recorder);

void recorder_scan(struct recorder *recorder, const struct image *image, int64_t wall_ms);

/* Closes the periods that are under way. */
void recorder_finish(struct recorder *recorder);
