#include "loops/collector/collector.h"

#include "core/process/sensor.h"
#include "loops/on_off.h"
#include "loops/pump.h"

enum {
    COLLECTORS = 2,
    POINT_COLLECTOR_ON = POINT_AT_SLOT(3778),
    POINT_COLLECTOR_HOURS = POINT_AT_SLOT(3780),
    POINT_COLLECTOR_NO_FLOW = POINT_AT_SLOT(3782),
    FULL_SPEED_MS = 10 * SECOND_MS, /* at each start, to get the rotor and the cold glycol moving */
    NO_FLOW_MS = 20 * MINUTE_MS,
};

static const struct range plausible = {-50, 300}; /* a collector that stands in the sun is far hotter than any water */
static const double tank_hysteresis = 2, collector_hysteresis = 5, no_flow_difference = 50, percent_per_kelvin = 5;

enum collector_mode { WAITING, CHARGING, COOLING, TANK_FULL, TOO_HOT, SENSOR_LOST, INTERLOCKED };

static const char *const mode_names[] = {"waiting", "charging",    "cooling",    "tank full",
                                         "too hot", "sensor lost", "interlocked"};

struct collector {
    enum collector_mode mode;
    bool gaining, full, cut_out, needs_cooling, steaming; /* each with its hysteresis */
    int64_t running_ms, no_flow_ms;
    double hours;
    struct alarm no_flow;
};

static const struct family points[] = {
    {"COLLECTOR_ON", POINT_COLLECTOR_ON, COLLECTORS, TRAIT_BINARY | TRAIT_YIELDS_NAME,
     .meaning = "the collector charges its tank"},
    {"COLLECTOR_HOURS", POINT_COLLECTOR_HOURS, COLLECTORS, TRAIT_YIELDS_NAME, "running time", .unit = "h"},
    {"COLLECTOR_NO_FLOW", POINT_COLLECTOR_NO_FLOW, COLLECTORS, TRAIT_BINARY | TRAIT_YIELDS_NAME,
     .meaning = "the pump does not cool the collector"},
    {0},
};

static const struct setting keys[] = {
    TEXT(struct collector_settings, name, .fallback = ""),
    POINT(struct collector_settings, sensor, .use = USE_READ_NUMBER, .required = true),
    POINT(struct collector_settings, tank, .use = USE_READ_NUMBER, .required = true),
    POINT(struct collector_settings, pump, .use = USE_DRIVE_PUMP, .required = true),
    POINT(struct collector_settings, speed, .use = USE_DRIVE),
    POINT(struct collector_settings, interlock, .use = USE_READ),
    NUMBER(struct collector_settings, start_difference, .fallback = "6", .low = 1, .high = 50, .unit = "K"),
    NUMBER(struct collector_settings, stop_difference, .fallback = "4", .high = 50, .unit = "K"),
    NUMBER(struct collector_settings, min_speed, .fallback = "30", .low = 5, .high = 100, .unit = "%"),
    NUMBER(struct collector_settings, tank_max, .fallback = "60", .low = 10, .high = 95, .unit = "°C"),
    NUMBER(struct collector_settings, tank_cutout, .fallback = "95", .low = 10, .high = 95, .unit = "°C"),
    NUMBER(struct collector_settings, cool_above, .fallback = "off", .low = 70, .high = 190, .may_be_off = true,
           .unit = "°C"),
    NUMBER(struct collector_settings, collector_max, .fallback = "130", .low = 80, .high = 200, .unit = "°C"),
    {0},
};

static const struct retained_field retained[] = {
    RETAINED_TOTAL(struct collector, hours, "hours", RETAINED_AS_NUMBER),
    RETAINED_FLAG(struct collector, gaining, "gaining"),
    RETAINED_FLAG(struct collector, full, "full"),
    RETAINED_COUNT(struct collector, no_flow_ms, "no_flow"),
    {0},
};

static const struct alarm_kind alarms[] = {
    {POINT_COLLECTOR_NO_FLOW, offsetof(struct collector, no_flow), .text = "the pump does not cool the collector"},
    {0},
};

static void read_collector(struct loop *loop, struct reader *reader, bool sound)
{
    const struct collector_settings *settings = loop->settings;
    loop->name = settings->name;
    loop->sensor = settings->sensor;
    loop->pump = settings->pump;
    loop->result = loop->recorded[0] = loop_point(loop, POINT_COLLECTOR_ON);
    loop->recorded[1] = loop_point(loop, POINT_COLLECTOR_HOURS);
    loop->recorded[2] = settings->tank;
    if (!sound)
        return;
    sensor_narrow(reader, settings->sensor, plausible);
    sensor_give_role(reader, settings->tank, ROLE_WATER);
    if (settings->tank == settings->sensor)
        settings_error(reader, loop->section, "tank", "it must be another point than sensor");
    if (settings->stop_difference >= settings->start_difference)
        settings_error(reader, loop->section, "stop_difference", "it must be under start_difference");
    if (settings->tank_max > settings->tank_cutout)
        settings_error(reader, loop->section, "tank_max", "it must not be over tank_cutout");
    if (settings->cool_above >= settings->collector_max)
        settings_error(reader, loop->section, "cool_above", "it must be under collector_max");
    if (settings->speed && !point_in(settings->speed, POINT_DA, ANALOG_OUTPUTS))
        settings_error(reader, loop->section, "speed", "expected a DA point");
}

static enum collector_mode choose_mode(struct collector *collector, const struct collector_settings *settings,
                                       const struct scan *scan)
{
    const double panel = sensor_read(scan, settings->sensor), tank = sensor_read(scan, settings->tank);
    if (interlock_is_tripped(scan, settings->interlock, collector->mode == INTERLOCKED))
        return INTERLOCKED;
    if (scan_is_awaited(scan, settings->sensor) || scan_is_awaited(scan, settings->tank))
        return collector->mode;
    if (is_bad(panel) || is_bad(tank))
        return SENSOR_LOST;
    collector->gaining =
        switch_between(collector->gaining, panel - tank, settings->stop_difference, settings->start_difference);
    collector->full = switch_between(collector->full, tank, settings->tank_max - tank_hysteresis, settings->tank_max);
    collector->cut_out =
        switch_between(collector->cut_out, tank, settings->tank_cutout - tank_hysteresis, settings->tank_cutout);
    collector->needs_cooling = switch_between(collector->needs_cooling, panel,
                                              settings->cool_above - collector_hysteresis, settings->cool_above);
    collector->steaming = switch_between(collector->steaming, panel, settings->collector_max - collector_hysteresis,
                                         settings->collector_max);
    if (collector->steaming)
        return TOO_HOT; /* the pump would drive steam into the pipes */
    if (collector->cut_out)
        return TANK_FULL;
    if (collector->full && collector->needs_cooling && collector->gaining)
        return COOLING;
    if (collector->full)
        return TANK_FULL;
    return collector->gaining ? CHARGING : WAITING;
}

static double pump_speed(const struct collector *collector, const struct collector_settings *settings,
                         double difference)
{
    if (collector->mode == COOLING || collector->running_ms <= FULL_SPEED_MS || is_bad(difference))
        return 100;
    return clamp(settings->min_speed + percent_per_kelvin * (difference - settings->start_difference),
                 settings->min_speed, 100);
}

static void step(const struct loop *loop, void *state, const struct scan *scan)
{
    const struct collector_settings *settings = loop->settings;
    struct collector *collector = state;
    struct image *image = scan->image;
    const double difference = sensor_read(scan, settings->sensor) - sensor_read(scan, settings->tank);
    const bool running = scan->outputs_live && pump_is_running(image, settings->pump);
    collector->mode = choose_mode(collector, settings, scan);
    const bool on = collector->mode == CHARGING || collector->mode == COOLING;
    collector->running_ms = on ? collector->running_ms + scan->step_ms : 0;
    if (collector->mode == INTERLOCKED)
        pump_lock_out(image, settings->pump);
    else
        pump_drive(image, settings->pump, on);
    if (settings->speed)
        *image_automatic(image, settings->speed) = on ? pump_speed(collector, settings, difference) : 0;

    if (running)
        collector->hours += scan->step_s / 3600;
    if (difference <= no_flow_difference)
        collector->no_flow_ms = 0;
    else if (running && collector->mode == CHARGING && !is_bad(difference))
        collector->no_flow_ms += scan->step_ms;
    image->value[loop->result] = on;
    image->value[loop_point(loop, POINT_COLLECTOR_HOURS)] = collector->hours;
    loop_alarm_follow(loop->alarms, &collector->no_flow, collector->no_flow_ms >= NO_FLOW_MS, scan);
}

static bool explain_collector(const struct loop *loop, const void *state, point_id point, bool decides,
                              struct branch at)
{
    const struct collector_settings *settings = loop->settings;
    const enum collector_mode mode = ((const struct collector *)state)->mode;
    if (point != settings->pump && point != settings->speed && !loop_has_point(loop, point))
        return false;
    const struct branch under = loop_explain_state(loop, mode_names[mode], decides || mode == INTERLOCKED, at);
    explain(under, mode <= CHARGING, "starts %g K over the tank and stops at %g K; the tank is full at %g °C",
            settings->start_difference, settings->stop_difference, settings->tank_max);
    sensor_explain(under, mode != INTERLOCKED, "measured", settings->sensor);
    sensor_explain(under, mode != INTERLOCKED, "tank", settings->tank);
    if (settings->interlock)
        explain_point(under, mode == INTERLOCKED, "interlock", settings->interlock);
    return true;
}

static struct loop_view view(const struct loop *loop, const void *state, const struct image *image)
{
    const struct collector_settings *settings = loop->settings;
    return (struct loop_view){mode_names[((const struct collector *)state)->mode],
                              image->value[settings->tank] + settings->start_difference, image->value[loop->sensor]};
}

const struct loop_kind collector_kind = {
    .section = "collector",
    .symbol = "collector",
    .count = COLLECTORS,
    .listing_order = 76,
    .abbreviation = "SOL",
    .title = TRANSLATABLE("Solar collectors"),
    .settings = keys,
    .settings_size = sizeof(struct collector_settings),
    .state_size = sizeof(struct collector),
    .families = points,
    .retained = retained,
    .alarms = alarms,
    .read = read_collector,
    .step = step,
    .explain = explain_collector,
    .view = view,
};
