/* Lets so many things happen in a row, and then one a period. `rested_ms` is when the whole row is allowed again. */
#pragma once

#include "core/base.h"

static inline bool allowance_permits(int64_t rested_ms, int in_a_row, int64_t period_ms, int64_t now_ms)
{
    return now_ms >= rested_ms - (in_a_row - 1) * period_ms;
}

static inline void allowance_spend(int64_t *rested_ms, int64_t period_ms, int64_t now_ms)
{
    *rested_ms = (*rested_ms > now_ms ? *rested_ms : now_ms) + period_ms;
}
