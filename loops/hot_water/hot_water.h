/* TUV loops: a PID with a fixed setpoint, for hot water or any other use; or a tank that a pump charges. */
#pragma once

#include "loops/hot_water/instant.h"
#include "loops/hot_water/legionella.h"

enum {
    HOT_WATER_LOOPS = 8,
    POINT_TUP = POINT_AT_SLOT(3100),
    POINT_TUV_ON = POINT_AT_SLOT(3110),
    POINT_TUV_VALVE = POINT_AT_SLOT(3120),
    POINT_TUV_PRIORITY = POINT_AT_SLOT(3130),
    POINT_REGTUV = POINT_AT_SLOT(3401),
    POINT_TUV_DEMAND = POINT_AT_SLOT(3520),
    POINT_TUV_AIM = POINT_AT_SLOT(3880),
    POINT_TUV_STATE = POINT_AT_SLOT(3888),
};

extern const struct loop_kind hot_water_kind;

/* Of a loop of this kind. */
const struct instant_settings *hot_water_instant(const struct loop *loop);
const struct legionella_settings *hot_water_legionella(const struct loop *loop);
