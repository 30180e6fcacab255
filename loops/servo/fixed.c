#include "loops/servo/fixed.h"

#include "loops/demand.h"
#include "loops/servo/valveless.h"

const struct setting fixed_settings[] = {
    TEXT(struct fixed_settings, name, .fallback = ""),
    FLAG(struct fixed_settings, on, .fallback = "yes"),
    POINT(struct fixed_settings, sensor, .use = USE_READ_NUMBER, .required = true),
    POINT(struct fixed_settings, setback, .use = USE_READ),
    SERVO_EXERCISE(struct fixed_settings, "off"),
    SETTING("reverse", SETTING_FLAG, struct fixed_settings, servo.pid.reverse, .fallback = "no"),
    {0},
};

void fixed_read(struct loop *loop, struct reader *reader, const struct setting *tuning, struct fixed_points points)
{
    struct fixed_settings *settings = loop->settings;
    struct point_info *info = reader->dictionary->info;
    settings_read(reader, loop->section, tuning, settings);
    if (settings->valveless)
        valveless_read(&settings->servo, reader, loop->section, settings->sensor);
    else
        servo_read(&settings->servo, reader, loop->section, settings->sensor);
    loop->name = settings->name;
    loop->servo = &settings->servo;
    loop->result = loop_point(loop, points.valve);
    loop->sensor = settings->sensor;
    loop->setpoint = loop->target = loop_point(loop, points.setpoint);
    loop->setback = settings->setback;
    loop->on = loop_point(loop, points.on);
    loop->all_on = point_at(points.all_on, 0);
    info[loop->setpoint].initial = settings->setpoint;
    info[loop->on].initial = settings->on;
    if (*info[loop->sensor].unit)
        info[loop->setpoint].unit = info[loop->sensor].unit;
}

void fixed_take_for_water(const struct loop *loop, struct reader *reader)
{
    const struct fixed_settings *settings = loop->settings;
    const struct range water = sensor_role_range(ROLE_WATER);
    sensor_narrow(reader, loop->sensor, (struct range){water.low, fmax(water.high, 2 * settings->setpoint)});
}

void fixed_connect(struct loop *loop, struct reader *reader)
{
    const struct fixed_settings *settings = loop->settings;
    const struct point_info *info = reader->dictionary->info, *setpoint = &info[loop->setpoint];
    /* A setpoint that the sensor cannot report would hold the valve open until the sensor went bad. */
    const double sensor_max = point_is_analog(loop->sensor) ? info[loop->sensor].high : HUGE_VAL;
    const double highest = sensor_max > setpoint->low ? fmin(setpoint->high, sensor_max) : setpoint->high;
    loop->setpoint_range = (struct range){setpoint->low, highest};
    /* The loop may hold any quantity, so the only measure of its setback is the setpoint that is left. */
    if (setpoint->writer)
        loop->setback_range = (struct range){setpoint->low - highest, highest};
    else
        loop->setback_range = (struct range){fmin(0, settings->setpoint - highest), settings->setpoint};
}

struct loop_view fixed_view(const struct loop *loop, const void *state, const struct image *image)
{
    const struct fixed_loop *fixed = state;
    return (struct loop_view){servo_mode_name(fixed->servo.mode), fixed->wanted, image->value[loop->sensor]};
}

bool fixed_aim(const struct loop *loop, struct fixed_loop *state, const struct image *image)
{
    state->setback = image_value_or(image, loop->setback, 0);
    state->wanted = image->value[loop->setpoint] - state->setback;
    return demand_loop_is_enabled(loop, image);
}

void fixed_explain_terms(const struct loop *loop, const struct fixed_loop *state, bool decide, struct branch under)
{
    explain_point(under, decide, "", loop->setpoint);
    if (loop->setback)
        explain_point(under, decide && state->setback != 0, "less the setback", loop->setback);
}

bool fixed_explain(const struct servo_subject *subject, point_id point, bool decides, struct branch at)
{
    const struct loop *loop = subject->loop;
    const struct fixed_loop *state = subject->state;
    /* The setpoint's reasons are a gate's or a setting's, but the loop may be aiming elsewhere. */
    if (point == loop->setpoint && at.depth == 1 && state->wanted != at.explanation->image->value[point])
        subject->explain_setpoint(loop, state, explain(at, false, "[%s] changes it", loop->section->title));
    return servo_explain(subject, point, decides, at);
}
