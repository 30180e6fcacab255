/* The interlock of a source: several points, any of which stops it. */
#pragma once

#include "loops/on_off.h"

enum { INTERLOCK_POINTS = 16 };

/* `points` is an array of that many, which may be left short. */
static inline bool interlocks_are_tripped(const struct scan *scan, const point_id *points, bool was)
{
    for (int i = 0; i < INTERLOCK_POINTS && points[i]; i++)
        if (interlock_is_tripped(scan, points[i], was))
            return true;
    return false;
}

/* Only those that have tripped decide. */
static inline void interlocks_explain(const point_id *points, struct branch at)
{
    for (int i = 0; i < INTERLOCK_POINTS && points[i]; i++)
        explain_point(at, at.explanation->image->value[points[i]] != 0, "interlock", points[i]);
}
