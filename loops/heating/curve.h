/* The radiator law: the flow temperature that holds a room at a given outdoor temperature. */
#pragma once

#include "core/base.h"

struct curve {
    double room; /* at the design point */
    double design_outdoor, design_flow, design_return;
    double exponent;
};

/* The heat that the room needs, as a share of the design load. `gain` is the share that the sun supplies. */
double curve_load(const struct curve *curve, double room, double outdoor, double gain);

/* How far above the room the flow must be for the radiators to give that load. */
double curve_lift(const struct curve *curve, double load);
