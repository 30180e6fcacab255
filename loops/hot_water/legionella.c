#include "loops/hot_water/legionella.h"

#include "core/text.h"

#include <string.h>

enum {
    WEEK_MINUTES = 7 * 24 * 60,
    LATEST_START_MINUTES = 120, /* so that a restart, or the hour that spring skips, does not cost a week */
    LONGEST_HEATING_MS = 4 * HOUR_MS,
};
static const double near_enough = 2;

static bool parse_start(const char *text, void *field, struct error *error)
{
    const char *rest = text;
    const int weekday = civil_parse_name(&rest, weekday_names);
    struct civil time;
    rest = weekday ? civil_parse_time(rest + strspn(rest, " \t"), &time) : NULL;
    if (rest && !*rest)
        *(int *)field = ((weekday - 1) * 24 + time.hour) * 60 + time.minute + 1;
    return (rest && !*rest) || text_is(text, "off") ||
           FAIL(error, "expected a day and a time such as sun 02:00, or off");
}

static const struct setting legionella_settings[] = {
    CUSTOM(struct legionella_settings, legionella, .parse = parse_start, .fallback = "off"),
    NUMBER(struct legionella_settings, legionella_setpoint, .fallback = "70", .low = 60, .high = 90, .unit = "°C"),
    DURATION(struct legionella_settings, legionella_hold, .fallback = "30m", .low = MINUTE_MS, .high = 6 * HOUR_MS),
    {0},
};

void legionella_read(struct legionella_settings *settings, struct reader *reader, struct section *section)
{
    settings_read(reader, section, legionella_settings, settings);
}

static bool is_due(const struct legionella *state, const struct legionella_settings *settings, const struct moment *now)
{
    const int minute = ((now->local.weekday - 1) * 24 + now->local.hour) * 60 + now->local.minute + 1;
    const int64_t since_s = now->wall_ms / SECOND_MS - state->began_s;
    return (minute - settings->legionella + WEEK_MINUTES) % WEEK_MINUTES < LATEST_START_MINUTES &&
           (since_s > DAY_S || since_s < -DAY_S);
}

bool legionella_step(struct legionella *state, const struct legionella_settings *settings, const struct scan *scan,
                     double water, point_id point)
{
    if (!settings->legionella) {
        state->active = false;
        return false;
    }
    if (!state->active && !is_bad(water) && is_due(state, settings, scan->now)) {
        *state = (struct legionella){.active = true, .began_s = scan->now->wall_ms / SECOND_MS};
        event_log(scan->events, EVENT_LOOP, point, "", "the legionella cycle begins");
    }
    if (!state->active)
        return false;
    state->running_ms += scan->step_ms;
    state->held_ms = water >= settings->legionella_setpoint - near_enough ? state->held_ms + scan->step_ms : 0;
    const bool done = state->held_ms >= settings->legionella_hold_ms;
    state->active = !done && state->running_ms < LONGEST_HEATING_MS + settings->legionella_hold_ms;
    if (!state->active)
        event_log(scan->events, done ? EVENT_LOOP : EVENT_ALARM, point, "", "the legionella cycle %s %g °C for %s",
                  done ? "held" : "failed to hold", settings->legionella_setpoint - near_enough,
                  duration_text(settings->legionella_hold_ms).text);
    return state->active;
}

void legionella_explain(const struct legionella *state, const struct legionella_settings *settings, struct branch at)
{
    if (state->active)
        explain(at, true, "the legionella cycle wants %g °C, and has held it for %s of %s",
                settings->legionella_setpoint, duration_text(state->held_ms).text,
                duration_text(settings->legionella_hold_ms).text);
}
