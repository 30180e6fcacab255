#include "loops/hot_water/charging.h"

static const double close_hysteresis = 1;
static const double starts_over = 3, stops_under = 1; /* K of the supply over the tank */

static const struct setting keys[] = {
    NUMBER(struct charging_settings, hysteresis, .fallback = "5", .low = 0.5, .high = 30, .unit = "K"),
    POINT(struct charging_settings, supply_sensor, .use = USE_READ_NUMBER),
    {0},
};

void charging_read(struct charging_settings *settings, struct reader *reader, struct section *section)
{
    settings_read(reader, section, keys, settings);
    sensor_give_role(reader, settings->supply_sensor, ROLE_WATER);
}

enum pumping charging_step(struct charging *state, const struct charging_settings *settings, const struct scan *scan,
                           const struct charging_call *call)
{
    const double hysteresis = call->closely ? fmin(close_hysteresis, settings->hysteresis) : settings->hysteresis;
    const double shortfall = call->setpoint - call->tank;
    const double lead = sensor_read(scan, settings->supply_sensor) - call->tank;
    if (!call->on || is_bad(shortfall) || shortfall <= 0)
        state->wanted = false;
    else if (shortfall >= hysteresis)
        state->wanted = true;
    if (!scan_is_awaited(scan, settings->supply_sensor))
        state->cold_source = lead < (state->cold_source ? starts_over : stops_under);
    if (state->cold_source || is_bad(call->tank))
        return PUMPING_FORBIDDEN;
    return state->wanted ? PUMPING_WANTED : PUMPING_ENDED;
}

void charging_explain(const struct charging *state, const struct charging_settings *settings, struct branch at)
{
    explain(at, true, "a charge begins %g K under the setpoint, and ends at it", settings->hysteresis);
    if (settings->supply_sensor)
        sensor_explain(at, state->wanted && state->cold_source, "supply", settings->supply_sensor);
}
