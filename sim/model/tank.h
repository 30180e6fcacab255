/* A stirred hot-water tank with a coil behind a valve, and taps that open through the day. */
#pragma once

#include "core/random.h"

#define WATER_J_PER_LITRE_K 4186.0

enum { MAINS_WATER = 10, CELLAR_AIR = 18 }; /* °C */
enum { FIRST_TAP_HOUR = 6, TAP_HOURS = 14 };

static inline bool taps_are_used(int hour)
{
    return hour >= FIRST_TAP_HOUR && hour < FIRST_TAP_HOUR + TAP_HOURS;
}

struct tank_settings {
    double volume; /* litres */
    double power;  /* W, with the valve open and the boiler 30 K above the water */
    double draw;   /* litres a day */
};

struct tank {
    double water; /* °C */
    double tap;   /* litres a second, through this minute */
    double heat_j, lost_j;
};

/* What passes the coil with the valve open, in W/K. It cools half way to the tank's temperature. */
static inline double tank_coil_flow(const struct tank_settings *settings)
{
    return settings->power / 15;
}

/* Decides whether a tap runs in the coming minute. */
void tank_update_taps(struct tank *tank, const struct tank_settings *settings, int hour, struct random *random);

/* Returns the power drawn from the boiler, in W. */
double tank_step(struct tank *tank, const struct tank_settings *settings, double boiler, double valve, double step_s);
