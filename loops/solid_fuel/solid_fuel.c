#include "loops/solid_fuel/solid_fuel.h"

#include "core/process/sensor.h"
#include "core/text.h"
#include "loops/demand.h"
#include "loops/on_off.h"
#include "loops/pump.h"

enum {
    SOLID_FUEL_BOILERS = 2,
    POINT_SOLID_ON = POINT_AT_SLOT(3790),
    POINT_SOLID_DUMP = POINT_AT_SLOT(3792),
    POINT_SOLID_HOURS = POINT_AT_SLOT(3794),
    POINT_SOLID_VALVE = POINT_AT_SLOT(3796),
};

static const double frost_limit = 5;

enum solid_fuel_mode { COLD, TANK_WARMER, RETURN_COLD, CHARGING, FROST, DUMPING, SENSOR_LOST };

static const char *const mode_names[] = {"cold",  "tank warmer", "return cold", "charging",
                                         "frost", "overheated",  "sensor lost"};

struct solid_fuel {
    struct servo servo;
    enum solid_fuel_mode mode;
    bool hot, gaining;
    double hours;
    struct alarm overheated;
};

static const struct family points[] = {
    {"SOLID_ON", POINT_SOLID_ON, SOLID_FUEL_BOILERS, TRAIT_BINARY | TRAIT_YIELDS_NAME,
     .meaning = "the boiler gives heat"},
    {"SOLID_DUMP", POINT_SOLID_DUMP, SOLID_FUEL_BOILERS, TRAIT_BINARY | TRAIT_YIELDS_NAME,
     .meaning = "the boiler's heat must be dumped"},
    {"SOLID_HOURS", POINT_SOLID_HOURS, SOLID_FUEL_BOILERS, TRAIT_YIELDS_NAME, "running time", .unit = "h"},
    {"SOLID_VALVE", POINT_SOLID_VALVE, SOLID_FUEL_BOILERS, TRAIT_YIELDS_NAME, "valve position", .unit = "%"},
    {0},
};

static const struct setting keys[] = {
    TEXT(struct solid_fuel_settings, name, .fallback = ""),
    POINT(struct solid_fuel_settings, sensor, .use = USE_READ_NUMBER, .required = true),
    POINT(struct solid_fuel_settings, pump, .use = USE_DRIVE_PUMP, .required = true),
    POINT(struct solid_fuel_settings, tank, .use = USE_READ_NUMBER),
    POINT(struct solid_fuel_settings, dump, .use = USE_DRIVE_RELAY),
    NUMBER(struct solid_fuel_settings, start_above, .fallback = "65", .low = 30, .high = 90, .unit = "°C"),
    NUMBER(struct solid_fuel_settings, hysteresis, .fallback = "5", .low = 1, .high = 20, .unit = "K"),
    NUMBER(struct solid_fuel_settings, start_difference, .fallback = "6", .low = 1, .high = 30, .unit = "K"),
    NUMBER(struct solid_fuel_settings, dump_above, .fallback = "90", .low = 60, .high = 110, .unit = "°C"),
    POINT(struct solid_fuel_settings, return_sensor, .use = USE_READ_NUMBER),
    NUMBER(struct solid_fuel_settings, return_min, .fallback = "60", .low = 30, .high = 80, .unit = "°C"),
    SETTING("return_valve", SETTING_POINTS, struct solid_fuel_settings, servo.valve, .use = USE_DRIVE),
    SETTING("travel", SETTING_DURATION, struct solid_fuel_settings, servo.motor.travel_ms, .fallback = "120s",
            .low = 5 * SECOND_MS, .high = HOUR_MS),
    SERVO_TUNING(struct solid_fuel_settings, "3", "3m", "0.5", "1", "100"),
    {0},
};

static const struct retained_field retained[] = {
    RETAINED_TOTAL(struct solid_fuel, hours, "hours", RETAINED_AS_NUMBER),
    RETAINED_FLAG(struct solid_fuel, hot, "hot"),
    RETAINED_FLAG(struct solid_fuel, gaining, "gaining"),
    {0},
};

static const struct alarm_kind alarms[] = {
    {POINT_SOLID_DUMP, offsetof(struct solid_fuel, overheated), .text = "the boiler's heat must be dumped"},
    {0},
};

static void check_return_valve(const struct loop *loop, struct reader *reader)
{
    const struct solid_fuel_settings *settings = loop->settings;
    const point_id *valve = settings->servo.valve;
    const struct point_info *info = reader->dictionary->info;
    const int relays = point_in(valve[0], POINT_O, BINARY_OUTPUTS) + point_in(valve[1], POINT_O, BINARY_OUTPUTS);
    if (relays != (valve[1] ? 2 : 0))
        settings_error(reader, loop->section, "return_valve",
                       "expected an open and a close relay (o1 o2), or one DA point");
    else if (valve[1] && is_on(info[valve[1]].safe))
        settings_error(reader, loop->section, "return_valve",
                       "its close relay has safe = 1, which would shut the fire's heat in");
    if (!settings->return_sensor)
        settings_error(reader, loop->section, "return_valve", "it needs return_sensor");
}

static void read_boiler(struct loop *loop, struct reader *reader, bool sound)
{
    struct solid_fuel_settings *settings = loop->settings;
    loop->name = settings->name;
    loop->sensor = settings->sensor;
    loop->pump = settings->pump;
    loop->result = loop->recorded[0] = loop->supply.ready = loop_point(loop, POINT_SOLID_ON);
    loop->recorded[1] = loop->supply.hours = loop_point(loop, POINT_SOLID_HOURS);
    loop->recorded[2] = settings->return_sensor;
    demand_offer(loop, settings->sensor);
    sensor_give_role(reader, settings->sensor, ROLE_WATER);
    sensor_give_role(reader, settings->tank, ROLE_WATER);
    sensor_give_role(reader, settings->return_sensor, ROLE_WATER);
    if (!sound)
        return;
    if (settings->start_above >= settings->dump_above - settings->hysteresis)
        settings_error(reader, loop->section, "start_above", "it must be under dump_above less the hysteresis");
    if (settings->return_sensor && settings->return_min >= settings->dump_above - settings->hysteresis)
        settings_error(reader, loop->section, "return_min", "it must be under dump_above less the hysteresis");
    if (settings->tank == settings->sensor)
        settings_error(reader, loop->section, "tank", "it must be another point than sensor");
    if (!settings->servo.valve[0])
        return;
    check_return_valve(loop, reader);
    settings->servo.sensor = settings->return_sensor;
    settings->servo.motor.shortest_pulse_ms = SECOND_MS;
    loop->servo = &settings->servo;
    loop->result = loop->recorded[3] = loop_point(loop, POINT_SOLID_VALVE);
}

static void warn_of_unsafe(const struct loop *loop, const struct point_info *info, point_id output,
                           struct problems *problems)
{
    if (output && !is_on(info[output].safe))
        problem_warning(problems, loop->section->line,
                        "[%s] may be burning when the controller stops; give %s a safe value that takes the heat away",
                        loop->section->title, point_name(output).text);
}

/* The pump's relay; of twins, one that is safe if either is. */
static point_id safest_relay(const struct point_info *info, point_id pump)
{
    if (!pump_is_twin(pump))
        return pump;
    const struct label pair = point_name(pump);
    point_id found = POINT_NONE;
    for (point_id relay = POINT_O; relay < POINT_O + BINARY_OUTPUTS; relay++)
        if (info[relay].owner && text_is(info[relay].owner, pair.text) && (!found || is_on(info[relay].safe)))
            found = relay;
    return found;
}

static void advise(const struct loop *loop, const struct document *document, const struct dictionary *dictionary,
                   struct problems *problems)
{
    const struct solid_fuel_settings *settings = loop->settings;
    (void)document;
    warn_of_unsafe(loop, dictionary->info, safest_relay(dictionary->info, settings->pump), problems);
    warn_of_unsafe(loop, dictionary->info, settings->servo.valve[0], problems);
}

static enum solid_fuel_mode choose_mode(struct solid_fuel *boiler, const struct solid_fuel_settings *settings,
                                        const struct scan *scan)
{
    const double water = sensor_read(scan, settings->sensor), tank = sensor_read(scan, settings->tank);
    const double dump_ends = settings->dump_above - settings->hysteresis;
    /* With no valve to warm the return, the pump waits until the boiler has heat to spare. */
    const bool return_cold =
        !settings->servo.valve[0] && sensor_read(scan, settings->return_sensor) < settings->return_min;
    const double start =
        return_cold ? fmin(settings->start_above + 2 * settings->hysteresis, dump_ends) : settings->start_above;
    if (scan_is_awaited(scan, settings->sensor))
        return boiler->mode;
    if (is_bad(water))
        return SENSOR_LOST;
    boiler->hot = switch_between(boiler->hot, water, start - settings->hysteresis, start);
    boiler->gaining = is_bad(tank) || switch_between(boiler->gaining, water - tank, settings->start_difference / 2,
                                                     settings->start_difference);
    if (switch_between(boiler->overheated.cause, water, dump_ends, settings->dump_above))
        return DUMPING;
    if (water < frost_limit + (boiler->mode == FROST ? settings->hysteresis : 0))
        return FROST;
    if (!boiler->hot)
        return return_cold && water >= settings->start_above ? RETURN_COLD : COLD;
    return boiler->gaining ? CHARGING : TANK_WARMER;
}

/* The valve opens as the return gets warmer, so the servo sees both temperatures negated. */
static void move_return_valve(struct solid_fuel *boiler, const struct solid_fuel_settings *settings,
                              const struct scan *scan, bool pumping)
{
    struct demand demand = {
        .on = pumping, .setpoint = -settings->return_min, .measured = -sensor_read(scan, settings->return_sensor)};
    struct servo_settings servo = settings->servo;
    if (boiler->mode > CHARGING) {
        demand.measured = BAD; /* the return no longer counts: all heat must go out */
        servo.safe_position = 100;
    }
    servo_step(&boiler->servo, &servo, scan, &demand);
}

static void step(const struct loop *loop, void *state, const struct scan *scan)
{
    const struct solid_fuel_settings *settings = loop->settings;
    struct solid_fuel *boiler = state;
    struct image *image = scan->image;
    boiler->mode = choose_mode(boiler, settings, scan);
    const bool pumping = boiler->mode >= CHARGING;
    const bool gives_heat = boiler->mode == CHARGING || boiler->mode == DUMPING;
    const bool delivers = gives_heat && scan->outputs_live && pump_is_running(image, settings->pump);
    const bool was_dumping = boiler->overheated.cause && is_bad(sensor_read(scan, settings->sensor));
    loop_alarm_follow(loop->alarms, &boiler->overheated, boiler->mode == DUMPING || was_dumping, scan);
    pump_drive(image, settings->pump, pumping);
    if (settings->dump)
        *image_automatic(image, settings->dump) = boiler->overheated.cause;
    if (loop->servo)
        move_return_valve(boiler, settings, scan, pumping);
    if (delivers)
        boiler->hours += scan->step_s / 3600;
    image->value[loop_point(loop, POINT_SOLID_ON)] = delivers;
    image->value[loop_point(loop, POINT_SOLID_HOURS)] = boiler->hours;
}

static bool explain_boiler(const struct loop *loop, const void *state, point_id point, bool decides, struct branch at)
{
    const struct solid_fuel_settings *settings = loop->settings;
    const enum solid_fuel_mode mode = ((const struct solid_fuel *)state)->mode;
    const bool of_valve =
        point == settings->servo.valve[0] || point == settings->servo.valve[1] || point == loop->result;
    if (!of_valve && point != settings->pump && point != settings->dump && !loop_has_point(loop, point))
        return false;
    const struct branch under = loop_explain_state(loop, mode_names[mode], decides, at);
    sensor_explain(
        explain(under, true, "pumps from %g °C and dumps heat from %g °C", settings->start_above, settings->dump_above),
        true, "measured", settings->sensor);
    if (settings->tank)
        sensor_explain(under, mode == TANK_WARMER, "tank", settings->tank);
    if (settings->return_sensor)
        sensor_explain(explain(under, mode == RETURN_COLD || (of_valve && mode == CHARGING), "kept at %g °C or more",
                               settings->return_min),
                       true, "return", settings->return_sensor);
    return true;
}

static struct loop_view view(const struct loop *loop, const void *state, const struct image *image)
{
    const struct solid_fuel_settings *settings = loop->settings;
    return (struct loop_view){mode_names[((const struct solid_fuel *)state)->mode], settings->start_above,
                              image->value[loop->sensor]};
}

const struct loop_kind solid_fuel_kind = {
    .section = "solidfuel",
    .symbol = "solid_fuel",
    .count = SOLID_FUEL_BOILERS,
    .listing_order = 75,
    .abbreviation = "KTP",
    .title = TRANSLATABLE("Solid-fuel boilers"),
    .settings = keys,
    .settings_size = sizeof(struct solid_fuel_settings),
    .state_size = sizeof(struct solid_fuel),
    .servo_offset = offsetof(struct solid_fuel, servo),
    .families = points,
    .retained = retained,
    .alarms = alarms,
    .read = read_boiler,
    .advise = advise,
    .step = step,
    .explain = explain_boiler,
    .view = view,
};
