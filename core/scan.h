/* What each part of the scan is handed. A part does no I/O, allocates nothing and reads no clock. */
#pragma once

#include "core/clock.h"
#include "core/dictionary.h"
#include "core/events.h"
#include "core/image.h"

struct scan {
    const struct dictionary *dictionary;
    struct image *image;
    struct events *events;
    const struct moment *now;
    const int *minutes_left; /* for each schedule that is on, until it next is 0 */
    int step_ms;
    double step_s;
    bool new_minute;   /* the wall clock has passed a whole minute */
    bool outputs_live; /* false while outputs are blocked */
};

/* Stores a value that a gate has worked out, fitted to what the point can take. An output that is given a bad
 * value takes its safe one, and a setting keeps its last good one. */
void image_assign(struct image *image, const struct dictionary *dictionary, point_id point, unsigned traits,
                  double value);
