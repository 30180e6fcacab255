#include "core/process/sensor.h"
#include "loops/generator/generator.h"

#define OWN struct generator_settings

static const struct setting keys[] = {
    TEXT(OWN, name, .fallback = ""),
    FLAG(OWN, on, .fallback = "yes"),
    POINT(OWN, enable, .use = USE_DRIVE_RELAY, .required = true),
    POINT(OWN, modulation, .use = USE_DRIVE),
    POINT(OWN, setpoint_output, .use = USE_DRIVE),
    NUMBER(OWN, setpoint_scale, .fallback = "0 100", .low = -50, .high = 200, .unit = "°C"),
    POINT(OWN, sensor, .use = USE_READ_NUMBER),
    POINT(OWN, fault, .use = USE_READ),
    POINT(OWN, running, .use = USE_READ),
    POINT(OWN, interlock, .use = USE_READ),
    POINT(OWN, pump, .use = USE_DRIVE_PUMP),
    POINT(OWN, valve, .use = USE_DRIVE_RELAY),
    NUMBER(OWN, min_modulation, .fallback = "20", .low = 1, .high = 100, .unit = "%"),
    NUMBER(OWN, safe_modulation, .fallback = "50", .high = 100, .unit = "%"),
    NUMBER(OWN, min, .fallback = "20", .low = 5, .high = 130, .unit = "°C"),
    NUMBER(OWN, degree_minutes, .fallback = "off", .low = 10, .high = 2000, .may_be_off = true),
    NUMBER(OWN, band, .fallback = "20", .low = 1, .high = 200, .unit = "K"),
    DURATION(OWN, integral_time, .fallback = "10m", .low = 10 * SECOND_MS, .high = DAY_MS),
    DURATION(OWN, pump_overrun, .fallback = "5m", .high = DAY_MS),
    DURATION(OWN, prerun, .high = HOUR_MS),
    DURATION(OWN, start_timeout, .fallback = "5m", .low = 10 * SECOND_MS, .high = HOUR_MS),
    DURATION(OWN, retry, .fallback = "1h", .low = MINUTE_MS, .high = 7.0 * DAY_MS, .may_be_off = true),
    {0},
};

static void require_analog(struct reader *reader, const struct loop *loop, const char *key, point_id point)
{
    if (point && !point_in(point, POINT_DA, ANALOG_OUTPUTS))
        settings_error(reader, loop->section, key, "expected a DA point");
}

static void check(const struct loop *loop, struct reader *reader)
{
    const struct generator_settings *settings = loop->settings;
    require_analog(reader, loop, "modulation", settings->modulation);
    require_analog(reader, loop, "setpoint_output", settings->setpoint_output);
    if (settings->modulation && settings->setpoint_output)
        settings_error(reader, loop->section, "setpoint_output", "command it by modulation or by setpoint, not both");
    if (settings->setpoint_scale[0] >= settings->setpoint_scale[1])
        settings_error(reader, loop->section, "setpoint_scale", "the first temperature must be below the second");
    if (settings->min + settings->hysteresis > settings->max)
        settings_error(reader, loop->section, "min", "it must be at least hysteresis below max, %g", settings->max);
}

static double least_share(const struct generator_settings *settings)
{
    if (settings->modulation)
        return settings->min_modulation / 100;
    return settings->setpoint_output ? 0 : 1;
}

void generator_read(struct loop *loop, struct reader *reader, bool sound)
{
    struct generator_settings *settings = loop->settings;
    if (settings_read(reader, loop->section, keys, settings) && sound)
        check(loop, reader);
    if (settings->valve && !section_entry(loop->section, "prerun"))
        settings->prerun_ms = 2 * (int64_t)MINUTE_MS;
    sensor_give_role(reader, settings->sensor, ROLE_WATER);
    loop->name = settings->name;
    loop->sensor = settings->sensor;
    loop->pump = settings->pump;
    loop->result = loop->power = generator_point(loop, GENERATOR_POWER);
    loop->target = generator_point(loop, GENERATOR_AIM);
    loop->on = generator_point(loop, GENERATOR_ON);
    loop->recorded[0] = loop->result;
    loop->recorded[1] = generator_point(loop, GENERATOR_HOURS);
    loop->recorded[2] = generator_point(loop, GENERATOR_STARTS);
    reader->dictionary->info[loop->on].initial = settings->on;
    demand_offer(loop, settings->sensor);
    loop->supply.ready = generator_point(loop, GENERATOR_READY);
    loop->supply.hours = generator_point(loop, GENERATOR_HOURS);
    loop->supply.power_kw = settings->power;
    loop->supply.min_power = least_share(settings);
}

void generator_connect(struct loop *loop, struct reader *reader)
{
    const struct generator_settings *settings = loop->settings;
    if (settings->modulation && !section_entry(loop->section, "sensor") && loop->supply.first_consumer)
        settings_error(reader, loop->section, "modulation", "outside a cascade, it needs a sensor in its flow");
    if (!is_bad(settings->degree_minutes) && (!settings->sensor || settings->setpoint_output || loop->supply.cascade))
        settings_error(reader, loop->section, "degree_minutes", "it needs a sensor, and no cascade or setpoint_output");
}

void generator_advise(const struct loop *loop, const struct document *document, const struct dictionary *dictionary,
                      struct problems *problems)
{
    const struct generator_settings *settings = loop->settings;
    const char *title = loop->section->title;
    (void)document;
    if (!demand_is_served_by(loop))
        problem_warning(problems, loop->section->line, "no loop names [%s] as its source, so it never runs", title);
    else if (!loop->supply.cascade && !settings->sensor && !settings->setpoint_output)
        problem_warning(problems, loop->section->line, "[%s] has no sensor, so only its own thermostat limits it",
                        title);
    if (settings->interlock[0] && is_on(dictionary->info[settings->enable].safe))
        problem_warning(problems, section_line(loop->section, "enable"),
                        "with safe = 1, [%s] runs without its interlock while the controller is stopped", title);
}
