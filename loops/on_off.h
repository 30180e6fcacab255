/* What the blocks that only switch something have in common. */
#pragma once

#include "loops/kind.h"

/* Hysteresis: on from `high` up, off from `low` down. A bad value or limit gives off. */
static inline bool switch_between(bool on, double value, double low, double high)
{
    return on ? value > low : value >= high;
}

/* An interlock that cannot be read has tripped. One that a reload has just wired stays as it was. */
static inline bool interlock_is_tripped(const struct scan *scan, point_id interlock, bool was)
{
    if (!interlock)
        return false;
    return scan_is_awaited(scan, interlock) ? was : scan->image->value[interlock] != 0;
}

/* Whether the point is the loop's own, of any of its kind's families. */
static inline bool loop_has_point(const struct loop *loop, point_id point)
{
    for (const struct family *family = loop->kind->families; family->name; family++)
        if (point == loop_point(loop, family->first))
            return true;
    return false;
}

/* Adds the state that `status` shows, and returns the place for its reasons. */
static inline struct branch loop_explain_state(const struct loop *loop, const char *state, bool decides,
                                               struct branch at)
{
    return explain(at, decides, "the state of [%s] is: %s", loop->section->title, state);
}
