#include "loops/heating/limits.h"

#include "core/process/sensor.h"

static const double noise_lag_s = 60;
/* The return answers only after the water has been round, but the power answers at once. */
static const double return_integral_s = 1200, power_integral_s = 300;
static const double kelvins_for_double_power = 10;
static const double largest_excess = 130; /* K; more could cut no more, and would only linger */

static const struct setting limits_settings[] = {
    SETTING("return_sensor", SETTING_POINTS, struct limits_settings, return_water.sensor, .use = USE_READ_NUMBER),
    SETTING("return_max", SETTING_NUMBERS, struct limits_settings, return_water.max, .low = 20, .high = 130,
            .unit = "°C", .may_be_off = true),
    SETTING("power_sensor", SETTING_POINTS, struct limits_settings, power.sensor, .use = USE_READ_NUMBER),
    SETTING("power_max", SETTING_NUMBERS, struct limits_settings, power.max, .low = 0.001, .high = 1e9,
            .may_be_off = true),
    {0},
};

void limits_read(struct limits_settings *settings, struct reader *reader, struct section *section)
{
    if (!settings_read(reader, section, limits_settings, settings))
        return;
    sensor_give_role(reader, settings->return_water.sensor, ROLE_WATER);
    if (!is_bad(settings->return_water.max) && !settings->return_water.sensor)
        settings_error(reader, section, "return_max", "it needs a return_sensor");
    if (!is_bad(settings->power.max) && !settings->power.sensor)
        settings_error(reader, section, "power_max", "it needs a power_sensor");
}

static double follow(struct limit *limit, double excess, double integral_s, double step_s, double room_to_cut)
{
    if (is_bad(excess)) {
        *limit = (struct limit){0};
        return 0;
    }
    limit->excess = lag_toward(limit->excess, clamp(excess, -largest_excess, largest_excess), step_s, noise_lag_s);
    limit->integral = clamp(limit->integral + limit->excess * step_s / integral_s, 0, room_to_cut);
    limit->cut = clamp(limit->integral + limit->excess, 0, room_to_cut);
    return limit->cut;
}

/* Override control: a one-sided PI for each limit, and a high selector between them. */
double limits_step(struct limits *state, const struct limits_settings *settings, const struct scan *scan,
                   double room_to_cut)
{
    const double by_return =
        follow(&state->return_water, sensor_read(scan, settings->return_water.sensor) - settings->return_water.max,
               return_integral_s, scan->step_s, room_to_cut);
    const double by_power = follow(
        &state->power, kelvins_for_double_power * (sensor_read(scan, settings->power.sensor) / settings->power.max - 1),
        power_integral_s, scan->step_s, room_to_cut);
    return by_return > by_power ? by_return : by_power;
}

static void explain_limit(const struct limit *limit, const struct limit_settings *settings, const char *name,
                          bool larger, struct branch at)
{
    if (!is_bad(settings->max))
        sensor_explain(explain(at, larger && limit->cut > 0, "%+.2f for the %s limit of %s", 0.0 - limit->cut, name,
                               number_text(settings->max).text),
                       true, "", settings->sensor);
}

void limits_explain(const struct limits *state, const struct limits_settings *settings, struct branch at)
{
    explain_limit(&state->return_water, &settings->return_water, "return", state->return_water.cut >= state->power.cut,
                  at);
    explain_limit(&state->power, &settings->power, "power", state->power.cut > state->return_water.cut, at);
}
