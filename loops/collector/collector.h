/* A solar collector, whose pump follows its difference from the tank. */
#pragma once

#include "loops/kind.h"

struct collector_settings {
    const char *name;
    point_id sensor, tank, pump, speed, interlock;
    double start_difference, stop_difference, min_speed;
    double tank_max, tank_cutout, cool_above, collector_max;
};

extern const struct loop_kind collector_kind;
