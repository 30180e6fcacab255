#include "loops/hours/hours.h"

#include "loops/on_off.h"
#include "loops/pump.h"

enum {
    HOUR_COUNTERS = 12,
    POINT_RUN_HOURS = POINT_AT_SLOT(3736),
    POINT_RUN_STARTS = POINT_AT_SLOT(3748),
    POINT_RUN_SERVICE = POINT_AT_SLOT(3760),
};

struct hours_settings {
    const char *name;
    point_id output;
    double initial_hours, service_hours;
};

struct hour_counter {
    bool running, unknown;
    int64_t run_ms, serviced_at_ms, starts;
    struct alarm service;
};

static const struct family points[] = {
    {"RUN_HOURS", POINT_RUN_HOURS, HOUR_COUNTERS, TRAIT_YIELDS_NAME, "running time", .unit = "h"},
    {"RUN_STARTS", POINT_RUN_STARTS, HOUR_COUNTERS, TRAIT_YIELDS_NAME, .meaning = "number of starts"},
    {"RUN_SERVICE", POINT_RUN_SERVICE, HOUR_COUNTERS, TRAIT_BINARY | TRAIT_YIELDS_NAME, .meaning = "a service is due"},
    {0},
};

static const struct setting keys[] = {
    TEXT(struct hours_settings, name, .fallback = ""),
    POINT(struct hours_settings, output, .use = USE_READ, .required = true),
    NUMBER(struct hours_settings, initial_hours, .fallback = "0", .high = 1e6, .unit = "h"),
    NUMBER(struct hours_settings, service_hours, .fallback = "off", .low = 1, .high = 1e6, .may_be_off = true,
           .unit = "h"),
    {0},
};

static const struct retained_field retained[] = {
    RETAINED_FLAG(struct hour_counter, running, "running"),
    RETAINED_TOTAL(struct hour_counter, run_ms, "run", RETAINED_AS_COUNT),
    RETAINED_COUNT(struct hour_counter, serviced_at_ms, "serviced_at"),
    RETAINED_TOTAL(struct hour_counter, starts, "starts", RETAINED_AS_COUNT),
    {0},
};

static const struct alarm_kind alarms[] = {
    {POINT_RUN_SERVICE, offsetof(struct hour_counter, service), .text = "a service is due"},
    {0},
};

static void read_counter(struct loop *loop, struct reader *reader, bool sound)
{
    const struct hours_settings *settings = loop->settings;
    (void)reader;
    (void)sound;
    loop->name = settings->name;
    loop->result = loop->recorded[0] = loop_point(loop, POINT_RUN_HOURS);
    loop->recorded[1] = loop_point(loop, POINT_RUN_STARTS);
}

static bool is_unknown(const struct image *image, point_id point)
{
    if (pump_is_twin(point))
        return pump_is_lost(image, point);
    return is_bad(image->value[point]) || (point < PHYSICAL_END && image->delivery[point].lost);
}

static bool is_running(const struct scan *scan, point_id point)
{
    if (pump_is_twin(point))
        return scan->outputs_live && pump_is_running(scan->image, point);
    return image_is_confirmed_on(scan->image, point);
}

static void step(const struct loop *loop, void *state, const struct scan *scan)
{
    const struct hours_settings *settings = loop->settings;
    struct hour_counter *counter = state;
    /* A gap in what is known adds no time, and its end is no start. */
    counter->unknown = is_unknown(scan->image, settings->output);
    if (!counter->unknown) {
        const bool running = is_running(scan, settings->output);
        counter->starts += running && !counter->running;
        counter->run_ms += running ? scan->step_ms : 0;
        counter->running = running;
    }
    if (counter->service.cause && counter->service.acknowledged)
        counter->serviced_at_ms = counter->run_ms;
    const bool due = (double)(counter->run_ms - counter->serviced_at_ms) / HOUR_MS >= settings->service_hours;
    loop_alarm_follow(loop->alarms, &counter->service, due, scan);
    scan->image->value[loop->result] = settings->initial_hours + (double)counter->run_ms / HOUR_MS;
    scan->image->value[loop_point(loop, POINT_RUN_STARTS)] = (double)counter->starts;
}

static bool explain_counter(const struct loop *loop, const void *state, point_id point, bool decides, struct branch at)
{
    const struct hours_settings *settings = loop->settings;
    (void)state;
    if (!loop_has_point(loop, point))
        return false;
    explain_point(at, decides, "running time of", settings->output);
    return true;
}

static struct loop_view view(const struct loop *loop, const void *state, const struct image *image)
{
    const struct hour_counter *counter = state;
    const char *known = counter->running ? "running" : "off";
    return (struct loop_view){counter->unknown ? "output lost" : known, BAD, image->value[loop->result]};
}

const struct loop_kind hours_kind = {
    .section = "hours",
    .count = HOUR_COUNTERS,
    .listing_order = 82,
    .abbreviation = "MTH",
    .title = TRANSLATABLE("Hour counters"),
    .settings = keys,
    .settings_size = sizeof(struct hours_settings),
    .state_size = sizeof(struct hour_counter),
    .families = points,
    .retained = retained,
    .alarms = alarms,
    .read = read_counter,
    .step = step,
    .explain = explain_counter,
    .view = view,
};
