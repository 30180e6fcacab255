#include "loops/hot_water/priority.h"

static const double begins_under = 5, ends_within = 2; /* K */

static const struct setting priority_settings[] = {
    DURATION(struct priority_settings, priority, .fallback = "off", .low = MINUTE_MS, .high = 6 * HOUR_MS,
             .may_be_off = true),
    {0},
};

void priority_read(struct priority_settings *settings, struct reader *reader, struct section *section)
{
    settings_read(reader, section, priority_settings, settings);
}

void priority_step(struct priority *state, const struct priority_settings *settings, double shortfall, double valve,
                   int step_ms)
{
    state->short_of_heat = settings->priority_ms &&
                           (state->short_of_heat ? shortfall > ends_within : shortfall > begins_under && valve > 0.9);
    state->lasted_ms = state->short_of_heat ? state->lasted_ms + step_ms : 0;
    /* If that is not enough, water and rooms take turns. */
    state->claimed = state->short_of_heat && state->lasted_ms / settings->priority_ms % 2 == 0;
}
