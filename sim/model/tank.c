#include "sim/model/tank.h"

static const double standing_w_per_litre_k = 0.006;
static const double tap_chance = 0.15; /* in each minute of the day's use */

void tank_update_taps(struct tank *tank, const struct tank_settings *settings, int hour, struct random *random)
{
    const double running_s = TAP_HOURS * 3600 * tap_chance;
    const bool runs = taps_are_used(hour) && random_between(random, 0, 1) < tap_chance;
    tank->tap = runs ? settings->draw / running_s : 0;
}

double tank_step(struct tank *tank, const struct tank_settings *settings, double boiler, double valve, double step_s)
{
    const double drawn_w = boiler > tank->water ? valve * settings->power * (boiler - tank->water) * (1.0 / 30) : 0;
    const double lost_w = tank->tap * WATER_J_PER_LITRE_K * (tank->water - MAINS_WATER) +
                          standing_w_per_litre_k * settings->volume * (tank->water - CELLAR_AIR);
    tank->water += (drawn_w - lost_w) * (step_s / (settings->volume * WATER_J_PER_LITRE_K));
    tank->heat_j += drawn_w * step_s;
    tank->lost_j += lost_w * step_s;
    return drawn_w;
}
