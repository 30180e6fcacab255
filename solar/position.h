/* Where the sun stands, without refraction. */
#pragma once

#include "core/base.h"

struct sun {
    double azimuth;   /* radians, clockwise from north */
    double elevation; /* radians */
};

/* Latitude and longitude are in degrees, north and east positive. */
struct sun sun_position(int64_t unix_s, double latitude, double longitude);

/* The cosine of the angle between the sun and the normal of a wall; 0 when the sun is behind it or down. */
double sun_incidence(struct sun sun, double wall_azimuth);
