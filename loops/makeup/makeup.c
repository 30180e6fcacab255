#include "loops/makeup/makeup.h"

#include "core/process/sensor.h"
#include "loops/on_off.h"
#include "loops/pump.h"

enum {
    MAKEUPS = 2,
    POINT_MAKEUP_LEAK = POINT_AT_SLOT(3772),
    POINT_MAKEUP_FILLS = POINT_AT_SLOT(3776),
};

struct makeup_settings {
    const char *name;
    point_id sensor, valve, pump, interlock;
    double open_below, shut_above;
    int64_t delay_ms, longest_ms;
    int fills_per_day;
};

enum makeup_mode { SHUT, FILLING, LEAK, SENSOR_LOST, OUTPUT_LOST, INTERLOCKED };

static const char *const mode_names[] = {"shut", "filling", "leak", "sensor lost", "output lost", "interlocked"};

struct makeup {
    enum makeup_mode mode;
    bool short_of_water; /* from the start of a fill until the pressure is reached, whatever interrupts it */
    int64_t low_ms, fill_ms;
    int64_t day_left_ms, fills_today; /* a day begins with its first fill */
    double minutes, fills;
    struct alarm leak;
};

static const struct family points[] = {
    {"MAKEUP_LEAK", POINT_MAKEUP_LEAK, MAKEUPS, TRAIT_BINARY | TRAIT_YIELDS_NAME, .meaning = "the system leaks"},
    {"MAKEUP_MINUTES", POINT_MAKEUP_MINUTES, MAKEUPS, TRAIT_YIELDS_NAME, "time of all fills", .unit = "min"},
    {"MAKEUP_FILLS", POINT_MAKEUP_FILLS, MAKEUPS, TRAIT_YIELDS_NAME, .meaning = "number of fills"},
    {0},
};

static const struct setting keys[] = {
    TEXT(struct makeup_settings, name, .fallback = ""),
    POINT(struct makeup_settings, sensor, .use = USE_READ_NUMBER, .required = true),
    POINT(struct makeup_settings, valve, .use = USE_DRIVE_RELAY, .required = true),
    POINT(struct makeup_settings, pump, .use = USE_DRIVE_PUMP),
    POINT(struct makeup_settings, interlock, .use = USE_READ),
    NUMBER(struct makeup_settings, open_below, .fallback = "1.2", .low = 0.01, .high = 1e7),
    NUMBER(struct makeup_settings, shut_above, .fallback = "1.5", .low = 0.01, .high = 1e7),
    DURATION(struct makeup_settings, delay, .fallback = "10s", .high = HOUR_MS),
    DURATION(struct makeup_settings, longest, .fallback = "10m", .low = SECOND_MS, .high = DAY_MS),
    INTEGER(struct makeup_settings, fills_per_day, .fallback = "5", .low = 1, .high = 1000),
    {0},
};

static const struct retained_field retained[] = {
    RETAINED_FLAG(struct makeup, short_of_water, "short_of_water"),
    RETAINED_COUNT(struct makeup, fill_ms, "fill"),
    RETAINED_COUNT(struct makeup, day_left_ms, "day_left"),
    RETAINED_COUNT(struct makeup, fills_today, "fills_today"),
    RETAINED_TOTAL(struct makeup, minutes, "minutes", RETAINED_AS_NUMBER),
    RETAINED_TOTAL(struct makeup, fills, "fills", RETAINED_AS_NUMBER),
    {0},
};

static const struct alarm_kind alarms[] = {
    {POINT_MAKEUP_LEAK, offsetof(struct makeup, leak), .text = "the system leaks; make-up water is shut off"},
    {0},
};

static void read_makeup(struct loop *loop, struct reader *reader, bool sound)
{
    const struct makeup_settings *settings = loop->settings;
    loop->name = settings->name;
    loop->sensor = settings->sensor;
    loop->pump = settings->pump;
    loop->result = loop->recorded[0] = settings->valve;
    loop->recorded[1] = loop_point(loop, POINT_MAKEUP_MINUTES);
    loop->recorded[2] = loop_point(loop, POINT_MAKEUP_FILLS);
    if (!sound)
        return;
    /* The unit is the plant's own, so the limits give the scale. */
    sensor_narrow(reader, settings->sensor, (struct range){-settings->shut_above / 4, settings->shut_above * 20});
    if (settings->open_below >= settings->shut_above)
        settings_error(reader, loop->section, "open_below", "it must be under shut_above");
    if (is_on(reader->dictionary->info[settings->valve].safe))
        settings_error(reader, loop->section, "valve", "its relay has safe = 1, which would fill without end");
}

static void follow_pressure(struct makeup *makeup, const struct makeup_settings *settings, double pressure, int step_ms)
{
    makeup->low_ms = pressure < settings->open_below ? makeup->low_ms + step_ms : 0;
    if (pressure >= settings->shut_above) {
        makeup->short_of_water = false;
        makeup->fill_ms = 0;
    }
    if (makeup->short_of_water || makeup->leak.cause || makeup->low_ms <= settings->delay_ms)
        return;
    makeup->short_of_water = true;
    if (!makeup->fills_today++)
        makeup->day_left_ms = DAY_MS;
    if (makeup->fills_today <= settings->fills_per_day)
        makeup->fills++;
}

static void count_time(struct makeup *makeup, const struct makeup_settings *settings, const struct scan *scan)
{
    const struct delivery *valve = &scan->image->delivery[settings->valve];
    const bool open = scan->outputs_live && image_is_confirmed_on(scan->image, settings->valve);
    const bool may_be_stuck_open = valve->lost && is_on(valve->value);
    if (open)
        makeup->minutes += scan->step_s / 60;
    if (may_be_stuck_open || (open && !image_by_hand(scan->image, settings->valve)))
        makeup->fill_ms += scan->step_ms;
    if (makeup->day_left_ms > 0)
        makeup->day_left_ms -= scan->step_ms;
    else
        makeup->fills_today = 0;
}

/* A leak stands until it is acknowledged, which allows a whole new fill. */
static bool is_leaking(struct makeup *makeup, const struct makeup_settings *settings)
{
    if (!makeup->leak.cause)
        return makeup->fill_ms >= settings->longest_ms ||
               (makeup->short_of_water && makeup->fills_today > settings->fills_per_day);
    if (!makeup->leak.acknowledged)
        return true;
    makeup->fill_ms = makeup->fills_today = 0;
    return false;
}

static enum makeup_mode choose_mode(const struct makeup *makeup, const struct makeup_settings *settings,
                                    const struct scan *scan)
{
    if (interlock_is_tripped(scan, settings->interlock, true))
        return INTERLOCKED;
    if (makeup->leak.cause)
        return LEAK;
    if (is_bad(sensor_read(scan, settings->sensor)))
        return SENSOR_LOST;
    if (scan->image->delivery[settings->valve].lost)
        return OUTPUT_LOST;
    return makeup->short_of_water ? FILLING : SHUT;
}

static void step(const struct loop *loop, void *state, const struct scan *scan)
{
    const struct makeup_settings *settings = loop->settings;
    struct makeup *makeup = state;
    struct image *image = scan->image;
    count_time(makeup, settings, scan);
    follow_pressure(makeup, settings, sensor_read(scan, settings->sensor), scan->step_ms);
    loop_alarm_follow(loop->alarms, &makeup->leak, is_leaking(makeup, settings), scan);
    makeup->mode = choose_mode(makeup, settings, scan);
    *image_automatic(image, settings->valve) = makeup->mode == FILLING;
    pump_drive(image, settings->pump, makeup->mode == FILLING && is_on(image->value[settings->valve]));
    if (makeup->mode == INTERLOCKED) {
        image->value[settings->valve] = 0; /* whatever a hand says */
        pump_lock_out(image, settings->pump);
    }
    image->value[loop_point(loop, POINT_MAKEUP_MINUTES)] = makeup->minutes;
    image->value[loop_point(loop, POINT_MAKEUP_FILLS)] = makeup->fills;
}

static bool explain_makeup(const struct loop *loop, const void *state, point_id point, bool decides, struct branch at)
{
    const struct makeup_settings *settings = loop->settings;
    const struct makeup *makeup = state;
    const enum makeup_mode mode = makeup->mode;
    if (point != settings->valve && point != settings->pump && !loop_has_point(loop, point))
        return false;
    const struct branch under = loop_explain_state(loop, mode_names[mode], decides || mode == INTERLOCKED, at);
    if (makeup->leak.cause)
        explain(under, true, "a fill took over %s, or a day needed over %d; waiting to be acknowledged",
                duration_text(settings->longest_ms).text, settings->fills_per_day);
    sensor_explain(
        explain(under, mode != LEAK, "opens under %g and shuts at %g", settings->open_below, settings->shut_above),
        mode != INTERLOCKED, "measured", settings->sensor);
    if (settings->interlock)
        explain_point(under, mode == INTERLOCKED, "interlock", settings->interlock);
    return true;
}

static struct loop_view view(const struct loop *loop, const void *state, const struct image *image)
{
    const struct makeup_settings *settings = loop->settings;
    return (struct loop_view){mode_names[((const struct makeup *)state)->mode], settings->shut_above,
                              image->value[loop->sensor]};
}

const struct loop_kind makeup_kind = {
    .section = "makeup",
    .symbol = "makeup",
    .count = MAKEUPS,
    .listing_order = 81,
    .abbreviation = "H2O",
    .title = TRANSLATABLE("Make-up water"),
    .settings = keys,
    .settings_size = sizeof(struct makeup_settings),
    .state_size = sizeof(struct makeup),
    .families = points,
    .retained = retained,
    .alarms = alarms,
    .read = read_makeup,
    .step = step,
    .explain = explain_makeup,
    .view = view,
};
