/* What each part of the scan is handed. A part does no I/O, allocates nothing and reads no clock. */
#pragma once

#include "core/clock.h"
#include "core/process/dictionary.h"
#include "core/process/events.h"
#include "core/process/image.h"

/* When a schedule next goes to 0, or leaves it. */
struct outlook {
    int minutes_left; /* over a day, if it is further off */
    double next_value;
};

struct scan {
    const struct dictionary *dictionary;
    struct image *image;
    struct events *events;
    const struct moment *now;
    const struct outlook *outlooks;  /* of each schedule */
    const struct point_set *awaited; /* NULL while nothing is */
    double latitude, longitude;
    int step_ms;
    double step_s;
    bool new_minute;   /* the wall clock has passed a whole minute */
    bool outputs_live; /* false while outputs are blocked */
};

/* Whether a point is bad only because a reload has just wired an input that has not been read yet. Whatever depends
 * on it holds still for those few seconds, and does not take it for a fault. */
static inline bool scan_is_awaited(const struct scan *scan, point_id point)
{
    return scan->awaited && point_set_has(scan->awaited, point) && is_bad(scan->image->value[point]);
}

/* Stores a value that a gate has worked out, fitted to what the point can take. An output that is given a bad
 * value takes its safe one, and a setting keeps its last good one. */
void image_assign(struct image *image, const struct dictionary *dictionary, point_id point, unsigned traits,
                  double value);
