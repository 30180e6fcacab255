#include "loops/pid_loop.h"

static const struct setting common_settings[] = {
    TEXT(struct pid_loop_settings, name, .fallback = ""),
    FLAG(struct pid_loop_settings, on, .fallback = "yes"),
    POINT(struct pid_loop_settings, sensor, .use = USE_READ_NUMBER, .required = true),
    POINT(struct pid_loop_settings, setback, .use = USE_READ),
    SETTING("reverse", SETTING_FLAG, struct pid_loop_settings, servo.pid.reverse, .fallback = "no"),
    {0},
};

static const struct setting hot_water_settings[] = {
    NUMBER(struct pid_loop_settings, setpoint, .fallback = "55"),
    SERVO_TUNING(struct pid_loop_settings, "6", "5m", "0.4", "3", "0"),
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

void pid_loop_read(struct pid_loop_settings *settings, struct reader *reader, struct section *section,
                   enum pid_loop_kind kind, int index)
{
    *settings = (struct pid_loop_settings){.kind = kind,
                                           .index = index,
                                           .section = section,
                                           .setpoint_point = point_at(kinds[kind].setpoint, index),
                                           .on_point = point_at(kinds[kind].on, index),
                                           .all_on_point = point_at(kinds[kind].all_on, 0),
                                           .valve_point = point_at(kinds[kind].valve, index)};
    settings_read(reader, section, common_settings, settings);
    settings_read(reader, section, kinds[kind].settings, settings);
    servo_read(&settings->servo, reader, section);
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
    loop->setback = image_value_or(scan->image, settings->setback, 0);
    loop->wanted = value[settings->setpoint_point] - loop->setback;
    const struct demand demand = {.on = pid_loop_is_enabled(settings, scan->image),
                                  .setpoint = loop->wanted,
                                  .measured = value[settings->sensor]};
    servo_step(&loop->servo, &settings->servo, scan, &demand);
    value[settings->valve_point] = 100 * loop->servo.valve.position;
}

void pid_loop_explain(const struct pid_loop *loop, const struct pid_loop_settings *settings, struct branch at)
{
    const struct branch under = explain(at, true, "setpoint in force: %s", number_rounded(loop->wanted, 3).text);
    explain_point(under, true, "", settings->setpoint_point);
    if (settings->setback)
        explain_point(under, loop->setback != 0, "less the setback", settings->setback);
}
