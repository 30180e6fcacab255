#include "loops/servo/explain.h"

#include "core/process/sensor.h"

static void explain_switches(const struct servo_subject *subject, bool decides, struct branch at)
{
    const double *value = at.explanation->image->value;
    const bool running = subject->servo->running;
    const point_id switches[] = {subject->loop->all_on, subject->loop->on};
    const struct branch under =
        explain(at, decides, "[%s] is %s", subject->loop->section->title, running ? "running" : "off");
    if (subject->servo->exercise.phase != EXERCISE_WAITING)
        explain(under, true, "exercising its %s, after standing for %s",
                subject->servo->exercise.phase == EXERCISE_PUMP ? "pump" : "valve",
                duration_text(subject->loop->servo->exercise_ms).text);
    if (subject->explain_running)
        subject->explain_running(subject->loop, subject->state, under);
    for (size_t i = 0; i < COUNT(switches); i++)
        if (switches[i])
            explain_point(under, is_on(value[switches[i]]) == running, "", switches[i]);
}

static void explain_control(const struct servo_subject *subject, struct branch at)
{
    const struct pid *pid = &subject->servo->pid;
    const struct branch under = explain(
        at, true, "the PID wants %.1f %%: proportional %+.1f, integral %+.1f, derivative %+.1f, hand-over %+.1f",
        100 * pid->output, 100 * pid->proportional + 0.0, 100 * pid->integral, 100 * pid->derivative + 0.0,
        100 * pid->carry + 0.0);
    subject->explain_setpoint(subject->loop, subject->state, under);
    explain_point(under, true, "measured", subject->loop->sensor);
    tuner_explain(&subject->servo->tuner, &subject->loop->servo->tuner, subject->loop->servo->pid.gain, under);
}

static void explain_interlock(const struct servo_subject *subject, struct branch at)
{
    const bool tripped = subject->servo->mode == SERVO_INTERLOCKED;
    if (subject->loop->servo->interlock)
        explain_point(at, tripped, tripped ? "stopped by the interlock" : "interlock", subject->loop->servo->interlock);
}

static void explain_valve(const struct servo_subject *subject, bool decides, struct branch at)
{
    static const char *const motions[] = {"closing", "at rest", "opening"};
    const struct servo *servo = subject->servo;
    const bool three_point = servo_is_three_point(subject->loop->servo);
    const struct branch under =
        explain(at, decides, "the valve of [%s] is %s at %s%.1f %%, and should be at %.1f %%",
                subject->loop->section->title, three_point ? motions[servo->valve.motion + 1] : "set",
                three_point ? "about " : "", 100 * servo->valve.position, 100 * servo->wanted);
    explain_momentary(under);
    if (three_point && servo->valve.unknown)
        explain(under, true, "that is only a guess: its position is unknown until it has run to an end stop%s",
                servo->referencing ? ", which it does now" : "");
    else if (servo->valve.motion && servo->valve.position == servo->wanted &&
             (servo->wanted == 0 || servo->wanted == 1))
        explain(under, true, "the motor runs on until it is surely at its end stop");
    if (servo->mode == SERVO_CONTROL)
        explain_control(subject, under);
    else if (servo->mode == SERVO_BY_HAND)
        explain(under, true, "it is under manual control");
    else if (servo->mode == SERVO_SENSOR_LOST)
        sensor_explain(explain(under, true, "this is its safe_position, as the sensor is bad"), true, "",
                       subject->loop->sensor);
    else if (servo->mode == SERVO_OUTPUT_LOST)
        explain(under, true, "this is its safe_position, as its device does not confirm what it is told");
    else if (servo->mode == SERVO_STARTING)
        explain(under, true, "the loop waits for its sensor's first reading");
    explain_interlock(subject, under);
    explain_switches(subject, servo->mode == SERVO_OFF, under);
}

static void explain_pump(const struct servo_subject *subject, bool decides, struct branch at)
{
    const struct servo *servo = subject->servo;
    const struct branch under = explain(at, decides, "it is the pump of [%s]", subject->loop->section->title);
    if (!servo->running && servo->overrun_left_ms > 0)
        explain(under, true, "running on after the loop stopped; waiting %s more",
                duration_text(servo->overrun_left_ms).text);
    explain_interlock(subject, under);
    explain_switches(subject, servo->mode != SERVO_INTERLOCKED && (servo->running || servo->overrun_left_ms <= 0),
                     under);
}

bool servo_explain(const struct servo_subject *subject, point_id point, bool decides, struct branch at)
{
    const struct servo_settings *settings = subject->loop->servo;
    decides |= subject->servo->mode == SERVO_INTERLOCKED;
    if (point == settings->valve[0] || point == settings->valve[1] || point == subject->loop->result)
        explain_valve(subject, decides, at);
    else if (point == settings->pump)
        explain_pump(subject, decides, at);
    else
        return false;
    return true;
}
