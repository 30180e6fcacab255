#include "loops/heating/wind.h"

#include "core/process/sensor.h"

static const double gust_lag_s = 900;
static const double design_wind = 3; /* m/s, which a heat-loss calculation already allows for */

static const struct setting wind_settings[] = {
    POINT(struct wind_settings, wind_sensor, .use = USE_READ_NUMBER),
    NUMBER(struct wind_settings, wind_influence, .fallback = "1.5", .high = 10, .unit = "%"),
    {0},
};

void wind_read(struct wind_settings *settings, struct reader *reader, struct section *section)
{
    settings_read(reader, section, wind_settings, settings);
    sensor_give_role(reader, settings->wind_sensor, ROLE_WIND);
}

/* Linear feed-forward of the wind above the design speed, through a first-order lag. */
double wind_step(struct wind *state, const struct wind_settings *settings, const struct scan *scan)
{
    state->extra = 0;
    if (!settings->wind_sensor)
        return 0;
    const double measured = sensor_read(scan, settings->wind_sensor);
    state->speed = lag_toward(state->speed, clamp(is_bad(measured) ? 0 : measured, 1e-3, 30), scan->step_s, gust_lag_s);
    if (state->speed > design_wind)
        state->extra = settings->wind_influence * 0.01 * (state->speed - design_wind);
    return state->extra;
}

void wind_explain(const struct wind *state, const struct wind_settings *settings, struct branch at)
{
    if (settings->wind_sensor)
        sensor_explain(explain(at, state->extra > 0, "%.0f %% more for a wind of %.1f m/s, smoothed",
                               100 * state->extra, state->speed),
                       true, "", settings->wind_sensor);
}
