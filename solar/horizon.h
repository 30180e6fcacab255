/* Fits a window's horizon to the obstacles in front of it. */
#pragma once

#include "core/problems.h"
#include "solar/window.h"

enum { OBSTACLES_MOST = 1000 };

struct obstacle {
    double left, right; /* azimuths of its edges, clockwise */
    double elevation;   /* of its top, where it is nearest */
    double normal;      /* UAN, the azimuth in which a flat wall is nearest; NaN if it is equally far all along */
};

struct obstacles {
    struct obstacle items[OBSTACLES_MOST];
    int count;
};

/* Reads rows of height above the window, distance, the two edges' azimuths in degrees, and optionally that of a
 * wall's normal. It cuts the text up. */
bool obstacles_parse(struct obstacles *obstacles, char *text, struct problems *problems);

/* The highest obstacle in a direction; 0 for none. */
double obstacles_height(const struct obstacles *obstacles, double azimuth);

/* The parabola that is lowest on average over the window's sector, yet nowhere under an obstacle or the open horizon.
 */
void horizon_fit(const struct obstacles *obstacles, double window_azimuth, double horizon[3]);
