/* The share of a zone's design load that the sun supplies through its windows. */
#pragma once

#include "core/process/explanation.h"
#include "core/process/scan.h"
#include "core/settings/settings.h"
#include "loops/heating/points.h"
#include "solar/window.h"

struct window_settings {
    double area, azimuth, sector[2], horizon[3]; /* as the plant file gives them */
    struct window window;
    double relative_area; /* PL */
};

struct sun_settings {
    int zone;
    point_id solarimeter[2]; /* cold and warm chamber */
    point_id irradiance;     /* or a sensor in W/m² */
    double c12, glazing, rated_power;
    int64_t sun_lag_ms;
    struct window_settings windows[WINDOW_TYPES];
};

struct sun_gain {
    int64_t aimed_minute;
    double shares[WINDOW_TYPES]; /* of the measured irradiance, this minute */
    double irradiance;
    double gain;
};

void sun_gain_read(struct sun_settings *settings, struct reader *reader, struct section *section, int zone);
double sun_gain_step(struct sun_gain *state, const struct sun_settings *settings, const struct scan *scan);
void sun_gain_explain(const struct sun_gain *state, const struct sun_settings *settings, struct branch at);

static inline bool sun_gain_is_on(const struct sun_settings *settings)
{
    return settings->irradiance || settings->solarimeter[1];
}
