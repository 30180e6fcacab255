#include "loops/hot_water/hot_water.h"

#include "loops/demand.h"
#include "loops/hot_water/legionella.h"
#include "loops/hot_water/priority.h"
#include "loops/servo/fixed.h"

static const double frost_margin = 5;
static const double usual_boost = 10; /* K across a coil or an exchanger */
static const struct range usual_setpoints = {20, 95};

struct hot_water_settings {
    struct fixed_settings fixed;
    double frost_water; /* NaN for no frost protection */
    struct legionella_settings legionella;
    struct priority_settings priority;
};

struct hot_water {
    struct fixed_loop fixed;
    bool frost;
    struct legionella legionella;
    struct priority priority;
};

static const struct family points[] = {
    /* TUP9 is the original's spare cell. */
    {"TUP", POINT_TUP, HOT_WATER_LOOPS + 1, TRAIT_WRITABLE, "TUV setpoint", "°C", 0, 150, 0, "tuv", "setpoint"},
    {"TUV_ON", POINT_TUV_ON, HOT_WATER_LOOPS, TRAITS_OF_SWITCH, "TUV loop on", NULL, 0, 1, 1, "tuv", "on"},
    {"TUV_VALVE", POINT_TUV_VALVE, HOT_WATER_LOOPS, 0, "valve position", .unit = "%"},
    {"TUV_PRIORITY", POINT_TUV_PRIORITY, HOT_WATER_LOOPS, TRAIT_BINARY, .meaning = "priority over the heating"},
    {"REGTUV", POINT_REGTUV, 1, TRAITS_OF_SWITCH, "all TUV loops on", NULL, 0, 1, 1, "station", "hot_water"},
    {"TUV_DEMAND", POINT_TUV_DEMAND, HOT_WATER_LOOPS, TRAIT_YIELDS_NAME, "flow asked of the source", .unit = "°C"},
    {0},
};

/* The fixed settings come first in ours, so one table can fill both. */
static const struct setting tuning[] = {
    NUMBER(struct fixed_settings, setpoint, .fallback = "55"),
    NUMBER(struct hot_water_settings, frost_water, .fallback = "off", .high = 20, .unit = "°C", .may_be_off = true),
    SERVO_TUNING(struct fixed_settings, "4", "7m", "0.4", "3", "0"),
    {0},
};

static const struct retained_field retained[] = {
    RETAINED_FLAG(struct hot_water, legionella.active, "legionella"),
    RETAINED_COUNT(struct hot_water, legionella.began_s, "legionella_began"),
    RETAINED_COUNT(struct hot_water, legionella.running_ms, "legionella_running"),
    {0},
};

/* These loops may hold any quantity, and a range for water would stop one that holds a pressure. */
static bool holds_a_temperature(const struct loop *loop, const struct reader *reader)
{
    const struct hot_water_settings *settings = loop->settings;
    const enum sensor_quantity quantity = sensor_quantity(reader, loop->sensor);
    if (quantity != QUANTITY_UNSTATED)
        return quantity == QUANTITY_CELSIUS;
    if (sensor_quantity(reader, loop->setpoint) == QUANTITY_OTHER)
        return false;
    if (settings->legionella.legionella || settings->priority.priority_ms || !is_bad(settings->frost_water))
        return true;
    /* A board's input with a span of its own is judged by that. */
    if (section_entry(document_section(reader->document, point_name(loop->sensor).text), "high"))
        return false;
    if (loop->servo->pid.reverse)
        return false;
    return settings->fixed.setpoint >= usual_setpoints.low && settings->fixed.setpoint <= usual_setpoints.high;
}

static void give_role(const struct loop *loop, struct reader *reader)
{
    if (holds_a_temperature(loop, reader))
        fixed_take_for_water(loop, reader);
    /* It may be water all the same, turned down for a holiday, and such a reading would open its valve. */
    else if (sensor_quantity(reader, loop->sensor) == QUANTITY_UNSTATED)
        sensor_narrow(reader, loop->sensor, (struct range){ABSOLUTE_ZERO, ABSURD});
}

static void read_loop(struct loop *loop, struct reader *reader, bool sound)
{
    struct hot_water_settings *settings = loop->settings;
    (void)sound;
    fixed_read(loop, reader, tuning, (struct fixed_points){POINT_TUP, POINT_TUV_ON, POINT_REGTUV, POINT_TUV_VALVE});
    legionella_read(&settings->legionella, reader, loop->section);
    priority_read(&settings->priority, reader, loop->section);
    demand_read(loop, reader, loop_point(loop, POINT_TUV_DEMAND), usual_boost);
    if (settings->priority.priority_ms)
        reader->dictionary->info[loop_point(loop, POINT_TUV_PRIORITY)].owner = loop->section->title;
    if (loop->sensor)
        give_role(loop, reader);
}

static void step(const struct loop *loop, void *state, const struct scan *scan)
{
    const struct hot_water_settings *settings = loop->settings;
    struct hot_water *water = state;
    struct fixed_loop *fixed = &water->fixed;
    const double measured = sensor_read(scan, loop->sensor);
    const bool enabled = fixed_aim(loop, fixed, scan->image);
    if (legionella_step(&water->legionella, &settings->legionella, scan, enabled ? measured : BAD, loop->setpoint))
        fixed->wanted = fmax(fixed->wanted, settings->legionella.legionella_setpoint);
    water->frost = measured < settings->frost_water + (water->frost ? frost_margin : 0);
    if (water->frost)
        fixed->wanted = fmax(enabled ? fixed->wanted : 0, settings->frost_water + 2 * frost_margin);
    servo_step(&fixed->servo, loop->servo, scan,
               &(struct demand){.on = enabled || water->frost, .setpoint = fixed->wanted, .measured = measured});
    const double shortfall = fixed->servo.mode == SERVO_CONTROL ? fixed->wanted - measured : BAD;
    priority_step(&water->priority, &settings->priority, shortfall, fixed->servo.wanted, scan->step_ms);
    scan->image->value[loop_point(loop, POINT_TUV_PRIORITY)] = water->priority.claimed;
    const bool satisfied = measured >= fixed->wanted && fixed->servo.wanted <= 0;
    demand_publish(loop, scan->image, servo_needs_heat(&fixed->servo) && !satisfied ? fixed->wanted : 0);
}

static void explain_setpoint(const struct loop *loop, const void *state, struct branch at)
{
    const struct hot_water_settings *settings = loop->settings;
    const struct hot_water *water = state;
    const struct branch under = explain(at, true, "setpoint in force: %s", number_rounded(water->fixed.wanted, 3).text);
    legionella_explain(&water->legionella, &settings->legionella, under);
    if (water->frost)
        explain(under, true, "frost protection heats, until the water is over %g °C",
                settings->frost_water + frost_margin);
    fixed_explain_terms(loop, &water->fixed, !water->legionella.active && !water->frost, under);
    if (water->priority.claimed)
        explain(at, false, "it has priority over the heating");
}

static void explain_priority(const struct loop *loop, const struct hot_water *water, struct branch at)
{
    const struct hot_water_settings *settings = loop->settings;
    const char *title = loop->section->title;
    if (!settings->priority.priority_ms)
        explain(at, true, "[%s] has no priority key", title);
    else if (!water->priority.short_of_heat)
        explain(at, true, "[%s] is not short of heat", title);
    else
        explain_point(explain(at, true, "[%s] has been short of heat for %s%s", title,
                              duration_text(water->priority.lasted_ms).text,
                              water->priority.claimed ? "" : ", and it is the rooms' turn"),
                      true, "measured", loop->sensor);
}

static bool explain_loop(const struct loop *loop, const void *state, point_id point, bool decides, struct branch at)
{
    const struct hot_water *water = state;
    if (point != loop_point(loop, POINT_TUV_PRIORITY))
        return fixed_explain(&(struct servo_subject){loop, state, &water->fixed.servo, explain_setpoint, NULL}, point,
                             decides, at);
    explain_priority(loop, water, at);
    return true;
}

const struct loop_kind hot_water_kind = {
    .section = "tuv",
    .count = HOT_WATER_LOOPS,
    .listing_order = 20,
    .abbreviation = "TUV",
    .title = TRANSLATABLE("Hot water TUV"),
    .heading = TRANSLATABLE("HOT WATER TUV"),
    .setpoint_title = TRANSLATABLE("Setpoint"),
    .menu_key = '2',
    .lamp = LOOP_LAMP_HOT_WATER,
    .settings = fixed_settings,
    .settings_size = sizeof(struct hot_water_settings),
    .state_size = sizeof(struct hot_water),
    .servo_offset = offsetof(struct hot_water, fixed.servo),
    .families = points,
    .retained = retained,
    .retained_under = POINT_TUP,
    .read = read_loop,
    .connect = fixed_connect,
    .step = step,
    .explain = explain_loop,
    .view = fixed_view,
};
