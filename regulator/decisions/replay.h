/* Reads the record of decisions up to a moment. */
#pragma once

#include "core/process/points.h"

enum { REPLAY_DEEPEST = 63 };

struct past_line {
    int depth;
    bool decides, has_numbers, as_seen;
    point_id point; /* that it refers to; `text` is then its role */
    char *text;
};

struct past_point {
    int64_t noted_s;      /* 0 if the record does not have it */
    int64_t unrecorded_s; /* since when it has changed without being recorded, or 0 */
    double value;
    bool exact, only_asked;
    struct past_line *lines; /* none is more than one deeper than the one before */
    size_t line_count;
};

enum replay_end {
    REPLAY_RECORD_ENDS,
    REPLAY_RUN_GOES_ON, /* there are later entries of the same run */
    REPLAY_NEXT_RUN,    /* the next entry begins another */
};

/* Allocate it zeroed, and set `at_s`. */
struct replay {
    int64_t at_s;
    int64_t last_s; /* of the last entry up to then; 0 if there is none */
    bool stopped, halted;
    enum replay_end end;
    uint32_t plant_crc;
    struct past_point points[POINT_COUNT];
};

/* Takes a replay and the next part, which it cuts up. Returns whether it wants more. */
bool replay_take(void *context, char *text);

void replay_free(struct replay *replay);
