#include "loops/heating/room/optimum_start.h"

static const double first_guess = 1;   /* hours for each kelvin */
static const double warm_enough = 0.3; /* K under the setpoint */
static const double settling_h = 0.6;  /* the air is warm before the walls, and dips once the boost ends */

static const struct setting optimum_start_settings[] = {
    DURATION(struct optimum_start_settings, optimum_start, .fallback = "8h", .high = DAY_MS, .may_be_off = true),
    {0},
};

void optimum_start_read(struct optimum_start_settings *settings, struct reader *reader, struct section *section)
{
    settings_read(reader, section, optimum_start_settings, settings);
}

static double pace(const struct optimum_start *state)
{
    return state->hours_per_kelvin > 0 ? state->hours_per_kelvin : first_guess;
}

static void learn(struct optimum_start *state, const struct optimum_start_settings *settings, double deficit,
                  int step_ms)
{
    state->warming_ms += step_ms;
    if (deficit > 0 && state->warming_ms < 2 * settings->optimum_start_ms)
        return;
    state->timing = false;
    /* A shallow dip is mostly the radiators' own delay. Being late is worse than being early, so it is learnt faster.
     */
    const double seen = clamp((double)state->warming_ms / HOUR_MS / state->deficit, 0.1, 8);
    if (state->deficit >= 0.3 && !is_bad(deficit))
        state->hours_per_kelvin = pace(state) + (seen - pace(state)) * (seen > pace(state) ? 0.7 : 0.3);
}

/* Linear preheat: the lead time is the room's deficit times a pace, an exponentially weighted mean of past mornings. */
bool optimum_start_step(struct optimum_start *state, const struct optimum_start_settings *settings,
                        const struct morning *morning, int step_ms)
{
    const double deficit = morning->comfort - warm_enough - morning->room;
    const double left_ms = (double)morning->minutes_left * MINUTE_MS;
    if (state->timing)
        learn(state, settings, deficit, step_ms);
    if (!morning->minutes_left || left_ms > (double)settings->optimum_start_ms) {
        state->early = false;
        return false;
    }
    if (!state->early && deficit > 0 && left_ms <= (deficit * pace(state) + settling_h) * HOUR_MS)
        *state = (struct optimum_start){state->hours_per_kelvin, .early = true, .timing = true, .deficit = deficit};
    return state->early;
}

void optimum_start_explain(const struct optimum_start *state, const struct optimum_start_settings *settings,
                           struct branch at)
{
    if (settings->optimum_start_ms)
        explain(at, state->early, "optimum start %s; warming takes %.1f h a kelvin (%s)",
                state->early ? "has ended the setback early" : "is waiting", pace(state),
                state->hours_per_kelvin > 0 ? "learnt" : "a first guess");
}
