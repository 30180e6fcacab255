#include "loops/hot_water/charging.h"

static const double close_hysteresis = 1;
static const double starts_over = 3, stops_under = 1;   /* K of the supply over the tank */
static const double least_gain = 0.5, largest_loss = 1; /* K of the tank, under a charge from an unknown supply */
enum { LONGEST_NO_GAIN_MS = 20 * MINUTE_MS, PAUSE_MS = 30 * MINUTE_MS };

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

/* Open taps look the same as a cold source, so the charge is tried again after a pause. */
static void judge_by_tank(struct charging *state, const struct charging_call *call, int step_ms)
{
    if (state->pause_left_ms > 0)
        state->pause_left_ms -= step_ms;
    if (!state->wanted || !call->pumping || state->pause_left_ms > 0) {
        state->no_gain_ms = 0;
        return;
    }
    if (!state->no_gain_ms || call->tank >= state->judged_from + least_gain) {
        state->judged_from = call->tank;
        state->no_gain_ms = 0;
    }
    state->no_gain_ms += step_ms;
    if (call->tank <= state->judged_from - largest_loss || state->no_gain_ms >= LONGEST_NO_GAIN_MS)
        state->pause_left_ms = PAUSE_MS;
}

static void judge_supply(struct charging *state, const struct charging_settings *settings, const struct scan *scan,
                         const struct charging_call *call)
{
    const double supply = sensor_read(scan, settings->supply_sensor);
    if (settings->supply_sensor && is_bad(supply)) {
        judge_by_tank(state, call, scan->step_ms);
        state->cold_source = state->pause_left_ms > 0 || !state->wanted; /* no overrun either */
        return;
    }
    state->no_gain_ms = state->pause_left_ms = 0;
    state->cold_source = supply - call->tank < (state->cold_source ? starts_over : stops_under);
}

enum pumping charging_step(struct charging *state, const struct charging_settings *settings, const struct scan *scan,
                           const struct charging_call *call)
{
    const double hysteresis = call->closely ? fmin(close_hysteresis, settings->hysteresis) : settings->hysteresis;
    const double shortfall = call->setpoint - call->tank;
    if (!call->on || is_bad(shortfall) || shortfall <= 0)
        state->wanted = false;
    else if (shortfall >= hysteresis)
        state->wanted = true;
    if (!scan_is_awaited(scan, settings->supply_sensor))
        judge_supply(state, settings, scan, call);
    if (state->cold_source || is_bad(call->tank))
        return PUMPING_FORBIDDEN;
    return state->wanted ? PUMPING_WANTED : PUMPING_ENDED;
}

void charging_explain(const struct charging *state, const struct charging_settings *settings, struct branch at)
{
    explain(at, true, "a charge begins %g K under the setpoint, and ends at it", settings->hysteresis);
    if (state->pause_left_ms > 0)
        explain(at, true, "the charge did not warm the tank, and is tried again in %s",
                duration_text(state->pause_left_ms).text);
    if (settings->supply_sensor)
        sensor_explain(at, state->wanted && state->cold_source, "supply", settings->supply_sensor);
}
