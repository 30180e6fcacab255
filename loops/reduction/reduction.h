/* RED loops: a PID with a fixed setpoint, for pressure reduction. */
#pragma once

#include "loops/kind.h"

enum {
    REDUCTION_LOOPS = 4,
    POINT_REDP = POINT_AT_SLOT(3150),
    POINT_RED_ON = POINT_AT_SLOT(3160),
    POINT_RED_VALVE = POINT_AT_SLOT(3170),
    POINT_REGRED = POINT_AT_SLOT(3402),
    POINT_RED_AIM = POINT_AT_SLOT(4000),
    POINT_RED_STATE = POINT_AT_SLOT(4004),
};

extern const struct loop_kind reduction_kind;
