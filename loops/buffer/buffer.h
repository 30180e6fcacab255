/* A buffer tank: a source for its consumers, which asks its own source for heat only while it is too cold for them. */
#pragma once

#include "loops/kind.h"

struct buffer_settings {
    const char *name;
    point_id top, bottom, pump;
    double margin, hysteresis, min, max, alarm_above;
    int64_t pump_overrun_ms;
};

extern const struct loop_kind buffer_kind;
