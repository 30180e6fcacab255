#include "loops/buffer/buffer.h"

#include "core/process/sensor.h"
#include "loops/demand.h"
#include "loops/on_off.h"
#include "loops/pump.h"

enum {
    BUFFERS = 2,
    POINT_BUFFER_AIM = POINT_AT_SLOT(3784),
    POINT_BUFFER_DEMAND = POINT_AT_SLOT(3786),
    POINT_BUFFER_HOT = POINT_AT_SLOT(3788),
};

static const double usual_boost = 2, alarm_hysteresis = 5, supply_hysteresis = 2;
static const double other_heat_excess = 10; /* K over what was asked for, which only wood or sun can have brought */

enum buffer_mode { NO_DEMAND, WARM, CHARGING, COLD, SENSOR_LOST };

static const char *const mode_names[] = {"no demand", "warm", "charging", "cold", "sensor lost"};

struct buffer {
    enum buffer_mode mode;
    bool charging, supply_colder;
    int64_t overrun_left_ms;
    struct alarm hot;
};

static const struct family points[] = {
    {"BUFFER_AIM", POINT_BUFFER_AIM, BUFFERS, TRAIT_YIELDS_NAME, "what the top must have", .unit = "°C"},
    {"BUFFER_DEMAND", POINT_BUFFER_DEMAND, BUFFERS, TRAIT_YIELDS_NAME, "flow asked of the source", .unit = "°C"},
    {"BUFFER_HOT", POINT_BUFFER_HOT, BUFFERS, TRAIT_BINARY | TRAIT_YIELDS_NAME, .meaning = "the buffer is too hot"},
    {0},
};

static const struct setting keys[] = {
    TEXT(struct buffer_settings, name, .fallback = ""),
    POINT(struct buffer_settings, top, .use = USE_READ_NUMBER, .required = true),
    POINT(struct buffer_settings, bottom, .use = USE_READ_NUMBER),
    POINT(struct buffer_settings, pump, .use = USE_DRIVE_PUMP),
    DURATION(struct buffer_settings, pump_overrun, .fallback = "2m", .high = HOUR_MS),
    NUMBER(struct buffer_settings, margin, .fallback = "0", .high = 30, .unit = "K"),
    NUMBER(struct buffer_settings, hysteresis, .fallback = "5", .low = 1, .high = 40, .unit = "K"),
    NUMBER(struct buffer_settings, min, .fallback = "off", .low = 5, .high = 110, .may_be_off = true, .unit = "°C"),
    NUMBER(struct buffer_settings, max, .fallback = "85", .low = 20, .high = 120, .unit = "°C"),
    NUMBER(struct buffer_settings, alarm_above, .fallback = "95", .low = 30, .high = 130, .unit = "°C"),
    {0},
};

static const struct retained_field retained[] = {
    RETAINED_FLAG(struct buffer, charging, "charging"),
    RETAINED_COUNT(struct buffer, overrun_left_ms, "overrun"),
    {0},
};

static const struct alarm_kind alarms[] = {
    {POINT_BUFFER_HOT, offsetof(struct buffer, hot), .text = "the buffer is too hot"},
    {0},
};

static void read_buffer(struct loop *loop, struct reader *reader, bool sound)
{
    const struct buffer_settings *settings = loop->settings;
    loop->name = settings->name;
    loop->sensor = settings->top;
    loop->pump = settings->pump;
    loop->target = loop_point(loop, POINT_BUFFER_AIM);
    loop->result = loop->recorded[0] = loop_point(loop, POINT_BUFFER_DEMAND);
    loop->recorded[1] = settings->bottom;
    demand_read(loop, reader, loop->result, usual_boost);
    demand_offer(loop, settings->top);
    sensor_give_role(reader, settings->top, ROLE_WATER);
    sensor_give_role(reader, settings->bottom, ROLE_WATER);
    if (!sound)
        return;
    settings_check_limits(reader, loop->section, settings->min, settings->max);
    if (settings->bottom == settings->top)
        settings_error(reader, loop->section, "bottom", "it must be another point than top");
    if (settings->alarm_above <= settings->max)
        settings_error(reader, loop->section, "alarm_above", "it must be over max");
}

/* With one good sensor, that one stands for the whole tank. */
static bool needs_charge(bool charging, const struct buffer_settings *settings, double aim, double top, double bottom)
{
    const double upper = is_bad(top) ? bottom : top, charged = aim + settings->hysteresis;
    if (aim <= 0)
        return false;
    if (is_bad(upper))
        return true;
    if (upper < aim)
        return true;
    if (!charging)
        return false;
    if (upper >= charged + other_heat_excess)
        return false;
    if (upper < charged)
        return true;
    return bottom < aim;
}

static void drive_pump(const struct loop *loop, struct buffer *buffer, const struct scan *scan, double coldest)
{
    const struct buffer_settings *settings = loop->settings;
    const double shortfall = coldest - sensor_read(scan, demand_supply_sensor(loop));
    buffer->supply_colder = switch_between(buffer->supply_colder, shortfall, 0, supply_hysteresis);
    if (buffer->charging)
        buffer->overrun_left_ms = settings->pump_overrun_ms + SCAN_MS;
    else if (buffer->overrun_left_ms > 0)
        buffer->overrun_left_ms -= scan->step_ms;
    pump_drive(scan->image, settings->pump, buffer->overrun_left_ms > 0 && !buffer->supply_colder);
}

static enum buffer_mode choose_mode(const struct loop *loop, const struct buffer *buffer, double aim, double hottest)
{
    if (is_bad(hottest))
        return SENSOR_LOST;
    if (aim <= 0)
        return NO_DEMAND;
    const struct buffer_settings *settings = loop->settings;
    if (!buffer->charging)
        return WARM;
    return loop->demand.source || settings->pump ? CHARGING : COLD;
}

static void step(const struct loop *loop, void *state, const struct scan *scan)
{
    const struct buffer_settings *settings = loop->settings;
    struct buffer *buffer = state;
    const double top = sensor_read(scan, settings->top), bottom = sensor_read(scan, settings->bottom);
    const double needed = fmax(demand_highest(loop, scan->image, settings->margin), settings->min);
    const double aim = fmin(needed, fmax(settings->max - settings->hysteresis, 1)), hottest = fmax(top, bottom);
    if (!scan_is_awaited(scan, settings->top))
        buffer->charging = needs_charge(buffer->charging, settings, aim, top, bottom);
    buffer->mode = choose_mode(loop, buffer, aim, hottest);
    scan->image->value[loop->target] = aim;
    demand_publish(loop, scan->image, buffer->charging ? aim + settings->hysteresis : 0);
    drive_pump(loop, buffer, scan, fmin(top, bottom));
    const bool hot =
        switch_between(buffer->hot.cause, hottest, settings->alarm_above - alarm_hysteresis, settings->alarm_above);
    loop_alarm_follow(loop->alarms, &buffer->hot, is_bad(hottest) ? buffer->hot.cause : hot, scan);
}

static bool explain_buffer(const struct loop *loop, const void *state, point_id point, bool decides, struct branch at)
{
    const struct buffer_settings *settings = loop->settings;
    const struct buffer *buffer = state;
    if (point == loop->target) {
        if (at.explanation->image->value[point] == settings->min)
            explain(at, true, "kept at %g °C or more", settings->min);
        demand_explain(loop, at);
        return true;
    }
    if (point != settings->pump && !loop_has_point(loop, point))
        return false;
    const struct branch under = loop_explain_state(loop, mode_names[buffer->mode], decides, at);
    if (point == settings->pump && buffer->supply_colder)
        explain_point(under, true, "its source is colder", demand_supply_sensor(loop));
    sensor_explain(under, true, "top", settings->top);
    if (settings->bottom)
        sensor_explain(under, buffer->charging, "bottom", settings->bottom);
    explain_point(under, true, "", loop->target);
    return true;
}

static struct loop_view view(const struct loop *loop, const void *state, const struct image *image)
{
    return (struct loop_view){mode_names[((const struct buffer *)state)->mode], image->value[loop->target],
                              image->value[loop->sensor]};
}

const struct loop_kind buffer_kind = {
    .section = "buffer",
    .symbol = "buffer",
    .count = BUFFERS,
    .listing_order = 74,
    .abbreviation = "AKU",
    .title = TRANSLATABLE("Buffers"),
    .settings = keys,
    .settings_size = sizeof(struct buffer_settings),
    .state_size = sizeof(struct buffer),
    .families = points,
    .retained = retained,
    .alarms = alarms,
    .read = read_buffer,
    .step = step,
    .explain = explain_buffer,
    .view = view,
};
