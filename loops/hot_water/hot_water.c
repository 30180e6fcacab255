#include "loops/hot_water/hot_water.h"

#include "loops/activity.h"
#include "loops/demand.h"
#include "loops/hot_water/charging.h"
#include "loops/hot_water/circulation.h"
#include "loops/hot_water/instant.h"
#include "loops/hot_water/legionella.h"
#include "loops/hot_water/priority.h"
#include "loops/pump.h"
#include "loops/servo/fixed.h"

static const double frost_margin = 5;
static const double usual_boost = 10;  /* K across a coil or an exchanger */
static const double asking_band = 0.5; /* K */
static const struct range usual_setpoints = {20, 95};

struct hot_water_settings {
    struct fixed_settings fixed;
    double frost_water; /* NaN for no frost protection */
    struct legionella_settings legionella;
    struct priority_settings priority;
    struct charging_settings charging;
    struct circulation_settings circulation;
    struct instant_settings instant;
    double margin, max; /* as a source */
};

struct hot_water {
    struct fixed_loop fixed;
    bool frost;
    bool asking; /* for heat, of a loop with a valve */
    struct legionella legionella;
    struct priority priority;
    struct charging charging;
    struct instant instant;
    enum circulation circulation;
    enum activity activity;
};

static const struct family points[] = {
    /* TUP9 is the original's spare cell. */
    {"TUP", POINT_TUP, HOT_WATER_LOOPS + 1, TRAIT_WRITABLE, "TUV setpoint", "°C", 0, 150, 0, "tuv", "setpoint"},
    {"TUV_ON", POINT_TUV_ON, HOT_WATER_LOOPS, TRAITS_OF_SWITCH, "TUV loop on", NULL, 0, 1, 1, "tuv", "on"},
    {"TUV_VALVE", POINT_TUV_VALVE, HOT_WATER_LOOPS, 0, "valve position", .unit = "%"},
    {"TUV_PRIORITY", POINT_TUV_PRIORITY, HOT_WATER_LOOPS, TRAIT_BINARY, .meaning = "priority over the heating"},
    {"REGTUV", POINT_REGTUV, 1, TRAITS_OF_SWITCH, "all TUV loops on", NULL, 0, 1, 1, "station", "hot_water"},
    {"TUV_DEMAND", POINT_TUV_DEMAND, HOT_WATER_LOOPS, TRAIT_YIELDS_NAME, "flow asked of the source", .unit = "°C"},
    {"TUV_AIM", POINT_TUV_AIM, HOT_WATER_LOOPS, TRAIT_YIELDS_NAME, "setpoint that the loop aims for", .unit = "°C"},
    {"TUV_STATE", POINT_TUV_STATE, HOT_WATER_LOOPS, TRAIT_YIELDS_NAME, .meaning = "what the loop is doing"},
    {0},
};

/* The fixed settings come first in ours, so one table can fill both. */
static const struct setting keys[] = {
    NUMBER(struct fixed_settings, setpoint, .fallback = "55"),
    NUMBER(struct hot_water_settings, frost_water, .fallback = "off", .high = 20, .unit = "°C", .may_be_off = true),
    NUMBER(struct hot_water_settings, margin, .fallback = "2", .high = 30, .unit = "K"),
    NUMBER(struct hot_water_settings, max, .fallback = "90", .low = 20, .high = 130, .unit = "°C"),
    {0},
};

static const struct setting tank_tuning[] = {SERVO_TUNING(struct fixed_settings, "4", "7m", "0.4", "3", "0"), {0}};

static const struct retained_field retained[] = {
    RETAINED_FLAG(struct hot_water, legionella.active, "legionella"),
    RETAINED_COUNT(struct hot_water, legionella.began_s, "legionella_began"),
    RETAINED_COUNT(struct hot_water, legionella.running_ms, "legionella_running"),
    RETAINED_FLAG(struct hot_water, charging.wanted, "charging"),
    RETAINED_COUNT(struct hot_water, charging.pause_left_ms, "charge_pause"),
    INSTANT_RETAINED(struct hot_water),
    {0},
};

const struct legionella_settings *hot_water_legionella(const struct loop *loop)
{
    return &((const struct hot_water_settings *)loop->settings)->legionella;
}

const struct instant_settings *hot_water_instant(const struct loop *loop)
{
    return &((const struct hot_water_settings *)loop->settings)->instant;
}

/* These loops may hold any quantity, and a range for water would stop one that holds a pressure. */
static bool holds_a_temperature(const struct loop *loop, const struct reader *reader)
{
    const struct hot_water_settings *settings = loop->settings;
    const enum sensor_quantity quantity = sensor_quantity(reader, loop->sensor);
    if (quantity != QUANTITY_UNSTATED)
        return quantity == QUANTITY_CELSIUS;
    if (sensor_quantity(reader, loop->setpoint) == QUANTITY_OTHER)
        return false;
    if (settings->fixed.valveless || !settings->instant.storage)
        return true;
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

static void read_charging(struct loop *loop, struct reader *reader)
{
    struct hot_water_settings *settings = loop->settings;
    charging_read(&settings->charging, reader, loop->section);
    if (loop->servo->pid.reverse)
        settings_error(reader, loop->section, "reverse", "it needs a valve");
    if (loop->sensor && settings->charging.supply_sensor == loop->sensor)
        settings_error(reader, loop->section, "supply_sensor", "it must not be the tank's own sensor");
    loop->recorded[0] = loop_point(loop, POINT_TUV_AIM);
    loop->recorded[1] = loop_point(loop, POINT_TUV_STATE);
}

static void read_loop(struct loop *loop, struct reader *reader, bool sound)
{
    struct hot_water_settings *settings = loop->settings;
    (void)sound;
    settings->fixed.valveless = valveless_is_stated(loop->section);
    instant_read(&settings->instant, reader, loop->section);
    settings_read(reader, loop->section, keys, settings);
    fixed_read(loop, reader, settings->instant.storage ? tank_tuning : instant_tuning,
               (struct fixed_points){POINT_TUP, POINT_TUV_ON, POINT_REGTUV, POINT_TUV_VALVE});
    loop->activity = loop_point(loop, POINT_TUV_STATE);
    loop->symbol = settings->instant.storage ? NULL : "tap";
    if (!settings->instant.storage)
        instant_complete(&settings->instant, &settings->fixed.servo, reader, loop->section);
    legionella_read(&settings->legionella, reader, loop->section);
    priority_read(&settings->priority, reader, loop->section);
    circulation_read(&settings->circulation, reader, loop->section);
    if (settings->fixed.valveless)
        read_charging(loop, reader);
    else
        demand_offer(loop, loop->sensor);
    demand_read(loop, reader, loop_point(loop, POINT_TUV_DEMAND), usual_boost);
    if (settings->priority.priority_ms)
        reader->dictionary->info[loop_point(loop, POINT_TUV_PRIORITY)].owner = loop->section->title;
    if (loop->sensor)
        give_role(loop, reader);
}

static void connect_loop(struct loop *loop, struct reader *reader)
{
    struct hot_water_settings *settings = loop->settings;
    fixed_connect(loop, reader);
    if (!settings->charging.supply_sensor && demand_supply_sensor(loop) != loop->sensor)
        settings->charging.supply_sensor = demand_supply_sensor(loop);
    if (demand_is_served_by(loop))
        loop->recorded[0] = loop_point(loop, POINT_TUV_AIM);
}

static void advise(const struct loop *loop, const struct document *document, const struct dictionary *dictionary,
                   struct problems *problems)
{
    const struct hot_water_settings *settings = loop->settings;
    (void)document;
    (void)dictionary;
    if (settings->fixed.valveless && !settings->charging.supply_sensor)
        problem_warning(problems, loop->section->line,
                        "[%s] may be charged from a colder source; name a supply_sensor, or a source that has a sensor",
                        loop->section->title);
    if (!demand_is_served_by(loop) && section_entry(loop->section, "max"))
        problem_warning(problems, section_line(loop->section, "max"), "max counts only in a loop that is a source");
}

/* Returns whether the loop has anything to do: as a source, it has not while nobody asks for heat. */
static bool aim_as_source(const struct loop *loop, struct fixed_loop *fixed, const struct image *image)
{
    const struct hot_water_settings *settings = loop->settings;
    if (!demand_is_served_by(loop))
        return true;
    fixed->setback = 0;
    fixed->wanted = fmin(demand_highest(loop, image, settings->margin), settings->max);
    return fixed->wanted > 0;
}

/* These three return whether the loop needs heat. */
static bool drive_valve(const struct loop *loop, struct hot_water *water, const struct scan *scan,
                        const struct demand *demand)
{
    const struct hot_water_settings *settings = loop->settings;
    struct servo *servo = &water->fixed.servo;
    servo_step(servo, loop->servo, scan, demand);
    const double shortfall = servo->mode == SERVO_CONTROL ? demand->setpoint - demand->measured : BAD;
    priority_step(&water->priority, &settings->priority, shortfall, servo->wanted, scan->step_ms);
    const bool satisfied = demand->measured >= demand->setpoint && servo->wanted <= 0;
    /* Without this band, a sensor's noise would start and stop the source all night. */
    const bool still_warm = !water->asking && shortfall < asking_band;
    water->asking = servo_needs_heat(servo) && !satisfied && !still_warm;
    return water->asking;
}

/* The source must be hot before a tap opens, so the loop asks between draws too. */
static bool heat_as_drawn(const struct loop *loop, struct hot_water *water, const struct scan *scan,
                          const struct demand *demand)
{
    const struct hot_water_settings *settings = loop->settings;
    struct servo *servo = &water->fixed.servo;
    const bool circulating = settings->circulation.circulation && water->circulation == CIRCULATION_SCHEDULED;
    const bool keep_warm = circulating || water->legionella.active || water->frost || demand_is_served_by(loop);
    instant_step(&water->instant, &settings->instant, loop, servo, scan, demand, keep_warm);
    const bool heating = servo->mode == SERVO_CONTROL && water->instant.rest == INSTANT_AWAKE;
    priority_step(&water->priority, &settings->priority, heating ? demand->setpoint - demand->measured : BAD,
                  servo->wanted, scan->step_ms);
    return servo_needs_heat(servo);
}

static bool charge_by_pump(const struct loop *loop, struct hot_water *water, const struct scan *scan,
                           const struct demand *demand)
{
    const struct hot_water_settings *settings = loop->settings;
    struct servo *servo = &water->fixed.servo;
    const struct charging_call call = {.on = demand->on,
                                       .closely = water->legionella.active || water->frost,
                                       .pumping = pump_is_running(scan->image, loop->servo->pump),
                                       .setpoint = demand->setpoint,
                                       .tank = demand->measured};
    valveless_step(servo, loop->servo, scan, demand, charging_step(&water->charging, &settings->charging, scan, &call));
    /* A pump has no half measures, so the tank is short of heat for its whole charge. */
    const bool charging = servo->mode == SERVO_CONTROL && water->charging.wanted && water->charging.pause_left_ms <= 0;
    priority_step(&water->priority, &settings->priority, charging ? HUGE_VAL : BAD, 1, scan->step_ms);
    return servo_needs_heat(servo) && water->charging.wanted;
}

static bool heat(const struct loop *loop, struct hot_water *water, const struct scan *scan, const struct demand *demand)
{
    const struct hot_water_settings *settings = loop->settings;
    if (settings->fixed.valveless)
        return charge_by_pump(loop, water, scan, demand);
    if (!settings->instant.storage)
        return heat_as_drawn(loop, water, scan, demand);
    return drive_valve(loop, water, scan, demand);
}

static enum activity choose_activity(const struct hot_water_settings *settings, const struct hot_water *water,
                                     bool enabled)
{
    const bool by_pump = settings->fixed.valveless;
    if (by_pump && water->charging.wanted && water->charging.cold_source)
        return ACTIVITY_COLD_SOURCE;
    if (water->frost)
        return ACTIVITY_FROST;
    if (!enabled)
        return ACTIVITY_OFF;
    if (water->legionella.active)
        return ACTIVITY_LEGIONELLA;
    if (!water->fixed.servo.running)
        return ACTIVITY_STANDBY;
    if (by_pump && !water->charging.wanted)
        return ACTIVITY_STANDBY;
    if (water->instant.rest != INSTANT_AWAKE)
        return ACTIVITY_STANDBY;
    return water->fixed.setback > 0 ? ACTIVITY_SETBACK : ACTIVITY_HEATING;
}

static void step(const struct loop *loop, void *state, const struct scan *scan)
{
    const struct hot_water_settings *settings = loop->settings;
    struct hot_water *water = state;
    struct fixed_loop *fixed = &water->fixed;
    double *value = scan->image->value;
    const double measured = sensor_read(scan, loop->sensor);
    const bool enabled = fixed_aim(loop, fixed, scan->image);
    const bool needed = aim_as_source(loop, fixed, scan->image) && enabled;
    if (legionella_step(&water->legionella, &settings->legionella, scan, enabled ? measured : BAD, loop->setpoint))
        fixed->wanted = fmax(fixed->wanted, settings->legionella.legionella_setpoint);
    const bool legionella = enabled && water->legionella.active;
    water->frost = measured < settings->frost_water + (water->frost ? frost_margin : 0);
    if (water->frost)
        fixed->wanted = fmax(enabled ? fixed->wanted : 0, settings->frost_water + 2 * frost_margin);
    const struct demand demand = {.on = needed || legionella || water->frost,
                                  .source_too_cold = demand_is_unmet(loop, scan->image, fixed->wanted),
                                  .setpoint = fixed->wanted,
                                  .measured = measured};
    const bool needs_heat = heat(loop, water, scan, &demand);
    if (settings->circulation.circulation)
        water->circulation =
            circulation_step(&settings->circulation, scan->image,
                             (struct circulation_call){fixed->servo.mode == SERVO_INTERLOCKED, enabled, legionella});
    water->activity = activity_of(&fixed->servo, choose_activity(settings, water, enabled));
    value[loop_point(loop, POINT_TUV_PRIORITY)] = water->priority.claimed;
    value[loop_point(loop, POINT_TUV_AIM)] = servo_needs_heat(&fixed->servo) ? fixed->wanted : 0;
    value[loop_point(loop, POINT_TUV_STATE)] = water->activity;
    demand_publish(loop, scan->image, needs_heat ? fixed->wanted : 0);
}

static void carry_over(const struct loop *loop, void *state)
{
    instant_carry_over(&((struct hot_water *)state)->instant, hot_water_instant(loop));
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
    if (demand_is_served_by(loop))
        demand_explain(loop, explain(under, true, "it serves the highest demand, plus %g K, up to %g °C",
                                     settings->margin, settings->max));
    else
        fixed_explain_terms(loop, &water->fixed, !water->legionella.active && !water->frost, under);
    if (water->priority.claimed)
        explain(at, false, "it has priority over the heating");
    if (!settings->instant.storage && water->fixed.servo.mode == SERVO_CONTROL)
        instant_explain(&water->instant, &settings->instant, &water->fixed.servo, at);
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

static void explain_activity(const struct loop *loop, const struct hot_water *water, struct branch at)
{
    const struct hot_water_settings *settings = loop->settings;
    const struct branch under = activity_explain(water->activity, loop->section, at);
    explain_setpoint(loop, water, under);
    sensor_explain(under, true, "measured", loop->sensor);
    explain_point(under, water->activity == ACTIVITY_OFF, "", loop->all_on);
    explain_point(under, water->activity == ACTIVITY_OFF, "", loop->on);
    if (!settings->fixed.valveless)
        return;
    charging_explain(&water->charging, &settings->charging, under);
    valveless_explain(&water->fixed.servo, loop->servo, under);
}

static bool is_told_by_activity(const struct loop *loop, point_id point)
{
    if (point == loop_point(loop, POINT_TUV_STATE) || point == loop_point(loop, POINT_TUV_AIM))
        return true;
    return servo_is_valveless(loop->servo) && (point == loop->result || point == loop->servo->pump);
}

static bool explain_loop(const struct loop *loop, const void *state, point_id point, bool decides, struct branch at)
{
    const struct hot_water *water = state;
    const struct hot_water_settings *settings = loop->settings;
    if (point == settings->circulation.circulation) {
        circulation_explain(water->circulation, &settings->circulation,
                            explain(at, decides, "it is the circulation pump of [%s]", loop->section->title));
        return true;
    }
    if (is_told_by_activity(loop, point)) {
        explain_activity(loop, water, at);
        return true;
    }
    if (point != loop_point(loop, POINT_TUV_PRIORITY))
        return fixed_explain(&(struct servo_subject){loop, state, &water->fixed.servo, explain_setpoint, NULL}, point,
                             decides, at);
    explain_priority(loop, water, at);
    return true;
}

const struct loop_kind hot_water_kind = {
    .section = "tuv",
    .symbol = "tank",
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
    .connect = connect_loop,
    .advise = advise,
    .step = step,
    .carry_over = carry_over,
    .explain = explain_loop,
    .view = fixed_view,
};
