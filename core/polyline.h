/* A curve of straight pieces that is flat beyond its ends: the tables, and the four-point curves. */
#pragma once

#include "core/base.h"

/* `x` must rise. NaN gives NaN. */
static inline double polyline_at(const double *x, const double *y, int count, double at)
{
    if (isnan(at))
        return at;
    if (at <= x[0])
        return y[0];
    for (int i = 1; i < count; i++)
        if (at < x[i])
            return y[i - 1] + (y[i] - y[i - 1]) * (at - x[i - 1]) / (x[i] - x[i - 1]);
    return y[count - 1];
}
