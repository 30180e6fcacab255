/* A boiler that is stoked by hand. Its fire cannot be stopped, so all that is controlled is where its heat goes. */
#pragma once

#include "loops/kind.h"

struct solid_fuel_settings {
    const char *name;
    point_id sensor, tank, return_sensor, pump, dump;
    double start_above, hysteresis, start_difference, return_min, dump_above;
    struct servo_settings servo; /* of the return valve: shut, the boiler gets its own water back */
};

extern const struct loop_kind solid_fuel_kind;
