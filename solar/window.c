#include "solar/window.h"

double angle_around_zero(double angle)
{
    return remainder(angle, 2 * M_PI);
}

double angle_from_north(double angle)
{
    return angle - 2 * M_PI * floor(angle / (2 * M_PI));
}

double horizon_height(const double horizon[3], double offset)
{
    return horizon[0] + horizon[1] * offset + horizon[2] * offset * offset;
}

bool window_is_lit(const struct window *window, struct sun sun)
{
    return angle_from_north(sun.azimuth - window->left) <= angle_from_north(window->right - window->left) &&
           sun.elevation > 0 &&
           sun.elevation > horizon_height(window->horizon, angle_around_zero(sun.azimuth - window->azimuth));
}

double window_share(const struct window *window, struct sun sun, double sensor_azimuth)
{
    const double own = sun_incidence(sun, window->azimuth), sensor = sun_incidence(sun, sensor_azimuth);
    return !window_is_lit(window, sun) || own <= 0 ? 0 : own < sensor ? own / sensor : 1;
}
