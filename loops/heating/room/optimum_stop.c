#include "loops/heating/room/optimum_stop.h"

/* The room may lose 0.5 K. It is ahead of its sensor, and goes on cooling after the heat is back, so these are less. */
static const double measured_fall = 0.25;
static const double trusted_share = 0.8, sensor_lag_h = 0.18;
static const double at_setpoint = 0.05, near_setpoint = 0.3;
static const double leap = 0.15;       /* K of the latest reading under the smoothed one */
static const double least_excess = 10; /* K; in milder weather, sun and people decide more than the weather does */

static const struct setting optimum_stop_settings[] = {
    DURATION(struct optimum_stop_settings, optimum_stop, .fallback = "2h", .high = 6 * HOUR_MS, .may_be_off = true),
    {0},
};

void optimum_stop_read(struct optimum_stop_settings *settings, struct reader *reader, struct section *section)
{
    settings_read(reader, section, optimum_stop_settings, settings);
}

static double excess(const struct evening *evening)
{
    return fmax(evening->comfort - evening->outdoor, least_excess);
}

/* A short time is believed at once, and a long one slowly: it may be the sun's doing. A sensor that reports the fall in
 * one leap, being coarse or seldom heard, would tell too late that the heat must come back. */
static void end_timing(struct optimum_stop *state, const struct evening *evening)
{
    const bool leapt = evening->latest < evening->room - leap;
    const double seen = leapt ? 0 : (double)state->cooling_ms / HOUR_MS * state->first_excess;
    state->kelvin_hours = fmin(seen, state->kelvin_hours > 0 ? 0.9 * state->kelvin_hours + 0.1 * seen : 0.7 * seen);
    state->timing = false;
}

static void time_cooling(struct optimum_stop *state, const struct optimum_stop_settings *settings,
                         const struct evening *evening, int step_ms)
{
    state->cooling_ms += step_ms;
    if (evening->room <= state->first_room - measured_fall || state->cooling_ms >= 2 * settings->optimum_stop_ms)
        end_timing(state, evening);
}

static void learn(struct optimum_stop *state, const struct optimum_stop_settings *settings,
                  const struct evening *evening, int step_ms)
{
    const bool heating = !evening->set_back && !state->early;
    if (heating || is_bad(evening->room)) {
        state->timing = false;
    } else if (state->was_heating) {
        state->timing = fabs(evening->room - evening->comfort) < near_setpoint;
        state->first_room = evening->room;
        state->first_excess = excess(evening);
        state->cooling_ms = 0;
    } else if (state->timing) {
        time_cooling(state, settings, evening, step_ms);
    }
    state->was_heating = heating;
}

bool optimum_stop_step(struct optimum_stop *state, const struct optimum_stop_settings *settings,
                       const struct evening *evening, int step_ms)
{
    const double left_ms = (double)evening->minutes_left * MINUTE_MS;
    if (!evening->minutes_left || left_ms > (double)settings->optimum_stop_ms) {
        state->early = state->given_up = false;
    } else if (state->early && !(evening->room > evening->comfort - measured_fall)) {
        state->early = false;
        state->given_up = true;
        if (state->timing && !is_bad(evening->room))
            end_timing(state, evening);
    } else if (!state->early && !state->given_up && evening->room > evening->comfort - at_setpoint) {
        state->early = left_ms <= trusted_share * (state->kelvin_hours / excess(evening) - sensor_lag_h) * HOUR_MS;
    }
    if (settings->optimum_stop_ms)
        learn(state, settings, evening, step_ms);
    return state->early;
}

void optimum_stop_explain(const struct optimum_stop *state, struct branch at)
{
    if (state->early)
        explain(at, true, "optimum stop has begun the setback early, as the room keeps its warmth until then");
    else if (state->given_up)
        explain(at, false,
                "optimum stop has given up for today, as the room cooled too fast or its temperature was in doubt");
}
