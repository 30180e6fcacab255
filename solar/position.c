#include "solar/position.h"

/* The Astronomical Almanac's low-precision series for the sun, good to about 0.01° in this century. */
struct sun sun_position(int64_t unix_s, double latitude, double longitude)
{
    const double days = (double)(unix_s - 946728000) / DAY_S; /* since noon on 1 January 2000 */
    const double anomaly = (357.528 + 0.9856003 * days) * DEGREE;
    const double ecliptic = (280.460 + 0.9856474 * days + 1.915 * sin(anomaly) + 0.020 * sin(2 * anomaly)) * DEGREE;
    const double tilt = (23.439 - 0.0000004 * days) * DEGREE;
    const double right_ascension = atan2(cos(tilt) * sin(ecliptic), cos(ecliptic));
    const double declination = asin(sin(tilt) * sin(ecliptic));
    const double hour_angle = (280.46061837 + 360.98564736629 * days + longitude) * DEGREE - right_ascension;

    const double phi = latitude * DEGREE;
    const double up = sin(phi) * sin(declination) + cos(phi) * cos(declination) * cos(hour_angle);
    const double north = cos(phi) * sin(declination) - sin(phi) * cos(declination) * cos(hour_angle);
    const double east = -cos(declination) * sin(hour_angle);
    return (struct sun){.azimuth = fmod(atan2(east, north) + 2 * M_PI, 2 * M_PI), .elevation = asin(clamp(up, -1, 1))};
}

double sun_incidence(struct sun sun, double wall_azimuth)
{
    return sun.elevation > 0 ? fmax(0, cos(sun.elevation) * cos(sun.azimuth - wall_azimuth)) : 0;
}
