/* Points whose sensors report when they choose. Each keeps its last value until it times out by itself. */
#pragma once

#include "io/field.h"

/* Start from zero. */
struct reports {
    bool any;         /* has come */
    int64_t quiet_ms; /* since the last, or since the point was wired */
};

/* For a driver: the next sample is a stored one, of unknown age. It serves only a point that has had no report. */
void reports_mark_stored(struct field *field, point_id point);

/* Once a scan. It leaves the samples that count in the reading, or a bad one once the point has timed out. */
void reports_take(struct reports *reports, struct reading *reading, int step_ms, int64_t timeout_ms);
