/* When a window takes the sun: within its sector, and over its horizon. Angles are in radians. */
#pragma once

#include "solar/position.h"

#define WINDOW_HALF_SECTOR 1.31 /* at a more grazing angle, glass reflects nearly all */
#define OPEN_HORIZON 0.1

struct window {
    double azimuth;
    double left, right; /* TAL and TAP, from 0 to 2π; the sector may span north */
    double horizon[3];  /* UC1 to UC3 */
};

/* An angle brought within −π to π, and within 0 to 2π. */
double angle_around_zero(double angle);
double angle_from_north(double angle);

/* The horizon's height, at an azimuth that differs by `offset` from the window's. */
double horizon_height(const double horizon[3], double offset);

bool window_is_lit(const struct window *window, struct sun sun);

/* The share of a measured irradiance that reaches a window, when the sensor faces `sensor_azimuth`.
 * It is never more than 1, since the sun must never be overrated. */
double window_share(const struct window *window, struct sun sun, double sensor_azimuth);
