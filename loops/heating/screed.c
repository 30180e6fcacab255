#include "loops/heating/screed.h"

#include "core/text.h"

#include <stdlib.h>
#include <string.h>

static const struct range step_flows = {10, 55};
enum { LONGEST_STEP_DAYS = 60 };

static bool parse_step(char *text, struct screed_programme *programme, struct error *error)
{
    const char *flow_text = text_word(&text), *time_text = text_word(&text);
    const int number = programme->count + 1;
    double flow;
    int64_t ms;
    if (!time_text || text_word(&text) || !number_parse(flow_text, &flow) || !duration_parse(time_text, &ms))
        return FAIL(error, "step %d: expected a flow and a time, as in 25 3d | 45 4d", number);
    if (flow < step_flows.low || flow > step_flows.high)
        return FAIL(error, "step %d: the flow must be %g to %g °C", number, step_flows.low, step_flows.high);
    if (ms < MINUTE_MS || ms > (int64_t)LONGEST_STEP_DAYS * DAY_MS)
        return FAIL(error, "step %d: the time must be 1m to %dd", number, LONGEST_STEP_DAYS);
    if (number > SCREED_STEPS)
        return FAIL(error, "expected at most %d steps", SCREED_STEPS);
    programme->steps[programme->count++] = (struct screed_step){(float)flow, (int32_t)(ms / SECOND_MS)};
    return true;
}

static bool parse_programme(const char *text, void *field, struct error *error)
{
    struct screed_programme *programme = field;
    programme->count = 0;
    if (text_is(text, "off"))
        return true;
    char *copy = duplicate(text);
    bool sound = true;
    for (char *step = copy, *next; step && sound; step = next) {
        next = strchr(step, '|');
        if (next)
            *next++ = '\0';
        sound = parse_step(step, programme, error);
    }
    free(copy);
    return sound;
}

static bool parse_start(const char *text, void *field, struct error *error)
{
    struct civil start = {0};
    const char *rest = civil_parse(text, &start);
    const bool dated = rest && !*rest && civil_seconds(&start) > 0;
    *(int64_t *)field = dated ? civil_seconds(&start) : 0;
    return dated || text_is(text, "off") || FAIL(error, "expected a local time such as 2026-07-01 08:00, or off");
}

static const struct setting keys[] = {
    CUSTOM(struct screed_settings, screed, .parse = parse_programme, .fallback = "off"),
    CUSTOM(struct screed_settings, screed_start, .parse = parse_start, .fallback = "off"),
    {0},
};

void screed_read(struct screed_settings *settings, struct reader *reader, struct section *section, struct range flows)
{
    if (!settings_read(reader, section, keys, settings))
        return;
    if (settings->screed_start && !section_entry(section, "screed"))
        settings_error(reader, section, "screed_start", "it needs a screed programme");
    for (int i = 0; i < settings->screed.count; i++) {
        const float flow = settings->screed.steps[i].flow;
        if (flow < (float)flows.low || flow > (float)flows.high)
            settings_error(reader, section, "screed", "step %d: %g °C is outside min %g and max %g", i + 1,
                           (double)flow, flows.low, flows.high);
    }
}

/* The length of the first so many steps. */
static int64_t length_ms(const struct screed_programme *programme, int steps)
{
    int64_t sum_s = 0;
    for (int i = 0; i < steps; i++)
        sum_s += programme->steps[i].lasts_s;
    return sum_s * SECOND_MS;
}

/* From 1; 0 past the end. */
static int step_at(const struct screed_programme *programme, int64_t heated_ms)
{
    for (int i = 0; i < programme->count; i++) {
        heated_ms -= (int64_t)programme->steps[i].lasts_s * SECOND_MS;
        if (heated_ms < 0)
            return i + 1;
    }
    return 0;
}

/* A programme whose days have all passed is not begun: an old file on a new controller must not repeat it. */
static bool is_due(const struct screed_settings *settings, const struct moment *now)
{
    const int64_t late_s = civil_seconds(&now->local) - settings->screed_start;
    return late_s >= 0 && late_s * SECOND_MS < length_ms(&settings->screed, settings->screed.count);
}

double screed_step(struct screed *state, const struct screed_settings *settings, const struct scan *scan, bool heating,
                   point_id point)
{
    const struct screed_programme *programme = &settings->screed;
    const bool stated = programme->count && settings->screed_start;
    if (!stated || state->begun_for != settings->screed_start) {
        if (state->step)
            event_log(scan->events, EVENT_LOOP, point, "", "the screed programme is broken off in step %d",
                      state->step);
        state->step = 0;
        if (!stated || !is_due(settings, scan->now))
            return 0;
        *state = (struct screed){.begun_for = settings->screed_start};
    }
    if (state->finished)
        return 0;
    state->paused = !heating;
    if (state->step && heating)
        state->heated_ms += scan->step_ms;
    const int before = state->step;
    state->step = step_at(programme, state->heated_ms);
    if (!state->step) {
        state->finished = true;
        event_log(scan->events, EVENT_LOOP, point, "", "the screed programme is complete");
        return 0;
    }
    const double flow = programme->steps[state->step - 1].flow;
    if (state->step != before)
        event_log(scan->events, EVENT_LOOP, point, "", "the screed programme holds %g °C, in step %d of %d", flow,
                  state->step, programme->count);
    return flow;
}

void screed_explain(const struct screed *state, const struct screed_settings *settings, struct branch at)
{
    const struct screed_programme *programme = &settings->screed;
    if (state->step && state->step <= programme->count)
        explain(at, true, "the screed programme wants %g °C for %s more, in step %d of %d%s",
                (double)programme->steps[state->step - 1].flow,
                duration_text(length_ms(programme, state->step) - state->heated_ms).text, state->step, programme->count,
                state->paused ? "; it is paused while the loop is not in control" : "");
    else if (state->finished && state->begun_for == settings->screed_start)
        explain(at, true, "the screed programme is complete");
    else
        explain(at, true, "no screed programme runs");
}
