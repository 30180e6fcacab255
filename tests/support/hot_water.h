/* A hot-water loop with its default tuning on the model's tank. */
#pragma once

#include "sim/model/tank.h"

struct hot_water_trial {
    double overshoot;       /* K, when heat returns after an hour without */
    double unsettled;       /* K, at worst from two to four hours later */
    double strokes, starts; /* a day, with the taps in use */
};

/* `keys` go into the loop's section. `steady_draw` is in litres an hour, during the outage and after it. */
struct hot_water_trial hot_water_try(const struct tank_settings *tank, double steady_draw, bool three_point,
                                     const char *keys);
