/* The points of the ÚT loops. */
#pragma once

#include "core/process/points.h"

enum {
    HEATING_LOOPS = 8,
    WINDOW_TYPES = 3,
    POINT_TVP = POINT_AT_SLOT(3000),
    POINT_UT_UTL = POINT_AT_SLOT(3010),
    POINT_UTL_JE = POINT_AT_SLOT(3020),
    POINT_UT_ROOM = POINT_AT_SLOT(3030),
    POINT_UT_ON = POINT_AT_SLOT(3040),
    POINT_UT_VALVE = POINT_AT_SLOT(3050),
    POINT_UT_SUN = POINT_AT_SLOT(3060),
    POINT_PL = POINT_AT_SLOT(3300), /* these three by window type, then zone */
    POINT_TAL = POINT_AT_SLOT(3330),
    POINT_TAP = POINT_AT_SLOT(3360),
    POINT_REGTV = POINT_AT_SLOT(3400),
    POINT_JESLUN = POINT_AT_SLOT(3403),
    POINT_UC = POINT_AT_SLOT(3440), /* by window type, then coefficient, then zone */
    POINT_UT_DEMAND = POINT_AT_SLOT(3512),
    POINT_UT_AIM = POINT_AT_SLOT(3864),
    POINT_UT_STATE = POINT_AT_SLOT(3872),
    POINT_UT_SCREED = POINT_AT_SLOT(3964),
    POINT_UT_INDOOR = POINT_AT_SLOT(4300),
};

/* Zone 1's point for one coefficient of a window's horizon; both count from 0. */
#define POINT_UC_OF(window, coefficient) (POINT_UC + (3 * (window) + (coefficient)) * HEATING_LOOPS)
