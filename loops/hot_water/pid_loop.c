#include "loops/hot_water/pid_loop.h"

#include "core/sensor.h"

static const double frost_margin = 5;
static const struct range hot_water_setpoints = {20, 95};

static const struct setting common_settings[] = {
    TEXT(struct pid_loop_settings, name, .fallback = ""),
    FLAG(struct pid_loop_settings, on, .fallback = "yes"),
    POINT(struct pid_loop_settings, sensor, .use = USE_READ_NUMBER, .required = true),
    POINT(struct pid_loop_settings, setback, .use = USE_READ),
    SERVO_EXERCISE(struct pid_loop_settings, "off"),
    SETTING("reverse", SETTING_FLAG, struct pid_loop_settings, servo.pid.reverse, .fallback = "no"),
    {0},
};

static const struct setting hot_water_settings[] = {
    NUMBER(struct pid_loop_settings, setpoint, .fallback = "55"),
    NUMBER(struct pid_loop_settings, frost_water, .fallback = "off", .high = 20, .unit = "°C", .may_be_off = true),
    SERVO_TUNING(struct pid_loop_settings, "4", "7m", "0.4", "3", "0"),
    {0},
};

static const struct setting reduction_settings[] = {
    NUMBER(struct pid_loop_settings, setpoint, .required = true),
    SERVO_TUNING(struct pid_loop_settings, "5", "30s", "0.02", "0.5", "0"),
    {0},
};

static const struct {
    const struct setting *settings;
    int setpoint, on, all_on, valve;
} kinds[] = {
    [LOOP_HOT_WATER] = {hot_water_settings, POINT_TUP, POINT_TUV_ON, POINT_REGTUV, POINT_TUV_VALVE},
    [LOOP_REDUCTION] = {reduction_settings, POINT_REDP, POINT_RED_ON, POINT_REGRED, POINT_RED_VALVE},
};

/* These loops may hold any quantity, and a range for water would stop one that holds a pressure. */
static bool holds_a_temperature(const struct pid_loop_settings *settings, const struct reader *reader)
{
    const enum sensor_quantity quantity = sensor_quantity(reader, settings->sensor);
    if (quantity != QUANTITY_UNSTATED)
        return quantity == QUANTITY_CELSIUS;
    if (settings->kind == LOOP_REDUCTION)
        return sensor_quantity(reader, settings->setpoint_point) == QUANTITY_CELSIUS;
    if (sensor_quantity(reader, settings->setpoint_point) == QUANTITY_OTHER)
        return false;
    if (settings->legionella.legionella || settings->priority.priority_ms || !is_bad(settings->frost_water))
        return true;
    /* A board's input with a span of its own is judged by that. */
    if (section_entry(document_section(reader->document, point_name(settings->sensor).text), "high"))
        return false;
    if (settings->servo.pid.reverse)
        return false;
    return settings->setpoint >= hot_water_setpoints.low && settings->setpoint <= hot_water_setpoints.high;
}

void pid_loop_read(struct pid_loop_settings *settings, struct reader *reader, struct section *section,
                   enum pid_loop_kind kind, int index)
{
    *settings = (struct pid_loop_settings){.kind = kind,
                                           .index = index,
                                           .section = section,
                                           .frost_water = BAD,
                                           .setpoint_point = point_at(kinds[kind].setpoint, index),
                                           .on_point = point_at(kinds[kind].on, index),
                                           .all_on_point = point_at(kinds[kind].all_on, 0),
                                           .valve_point = point_at(kinds[kind].valve, index)};
    settings_read(reader, section, common_settings, settings);
    settings_read(reader, section, kinds[kind].settings, settings);
    servo_read(&settings->servo, reader, section);
    if (kind == LOOP_HOT_WATER) {
        legionella_read(&settings->legionella, reader, section);
        priority_read(&settings->priority, reader, section);
    }
    if (settings->sensor && holds_a_temperature(settings, reader)) {
        const struct range water = sensor_role_range(ROLE_WATER);
        sensor_narrow(reader, settings->sensor, (struct range){water.low, fmax(water.high, 2 * settings->setpoint)});
    } else if (settings->sensor && kind != LOOP_REDUCTION &&
               sensor_quantity(reader, settings->sensor) == QUANTITY_UNSTATED) {
        /* It may be water all the same, turned down for a holiday, and such a reading would open its valve. */
        sensor_narrow(reader, settings->sensor, (struct range){ABSOLUTE_ZERO, ABSURD});
    }
    struct point_info *info = reader->dictionary->info;
    info[settings->setpoint_point].initial = settings->setpoint;
    info[settings->on_point].initial = settings->on;
    if (*info[settings->sensor].unit)
        info[settings->setpoint_point].unit = info[settings->sensor].unit;
}

bool pid_loop_is_enabled(const struct pid_loop_settings *settings, const struct image *image)
{
    return is_on(image->value[settings->all_on_point]) && is_on(image->value[settings->on_point]);
}

void pid_loop_step(struct pid_loop *loop, const struct pid_loop_settings *settings, const struct scan *scan)
{
    double *value = scan->image->value;
    const double measured = sensor_read(scan, settings->sensor);
    const bool enabled = pid_loop_is_enabled(settings, scan->image);
    loop->setback = image_value_or(scan->image, settings->setback, 0);
    loop->wanted = value[settings->setpoint_point] - loop->setback;
    if (legionella_step(&loop->legionella, &settings->legionella, scan, enabled ? measured : BAD,
                        settings->setpoint_point))
        loop->wanted = fmax(loop->wanted, settings->legionella.legionella_setpoint);
    loop->frost = measured < settings->frost_water + (loop->frost ? frost_margin : 0);
    if (loop->frost)
        loop->wanted = fmax(enabled ? loop->wanted : 0, settings->frost_water + 2 * frost_margin);
    servo_step(&loop->servo, &settings->servo, scan,
               &(struct demand){.on = enabled || loop->frost, .setpoint = loop->wanted, .measured = measured});
    priority_step(&loop->priority, &settings->priority,
                  loop->servo.mode == SERVO_CONTROL ? loop->wanted - measured : BAD, loop->servo.wanted, scan->step_ms);
}

void pid_loop_explain(const struct pid_loop *loop, const struct pid_loop_settings *settings, struct branch at)
{
    const struct branch under = explain(at, true, "setpoint in force: %s", number_rounded(loop->wanted, 3).text);
    const bool usual = !loop->legionella.active && !loop->frost;
    legionella_explain(&loop->legionella, &settings->legionella, under);
    if (loop->frost)
        explain(under, true, "frost protection heats, until the water is over %g °C",
                settings->frost_water + frost_margin);
    explain_point(under, usual, "", settings->setpoint_point);
    if (settings->setback)
        explain_point(under, usual && loop->setback != 0, "less the setback", settings->setback);
    if (loop->priority.claimed)
        explain(at, false, "it has priority over the heating");
}
