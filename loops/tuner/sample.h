/* What the self-tuner sees of its loop in one scan. */
#pragma once

#include "core/base.h"

struct loop_sample {
    double setpoint, measured;
    double error;         /* positive where the valve should open */
    double position;      /* of the valve, 0 to 1 */
    double noise;         /* an error within it tells nothing */
    double slow_period_s; /* from which on a swing is the integral's */
    bool short_of_heat;
    double step_s;
};

struct extent {
    double low, high;
};

static inline void extent_add(struct extent *extent, double value)
{
    if (value < extent->low)
        extent->low = value;
    if (value > extent->high)
        extent->high = value;
}

static inline double extent_size(struct extent extent)
{
    return extent.high - extent.low;
}
