/* A point's values over time. */
#pragma once

#include "core/process/points.h"

/* A value and the time for which it stands. */
struct stretch {
    int64_t from_s, until_s;
    double value, low, high; /* NaN while the point was bad */
};

struct trace {
    point_id point;
    bool binary;
    struct stretch *items; /* in order of time */
    size_t count;
};
