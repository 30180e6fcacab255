/* Why a loop's setpoint, valve and pump are as they are. */
#include "loops/loops.h"

struct subject {
    const struct loops *loops;
    const struct loop_view *view;
    const struct servo *servo;
    const struct heating_settings *heating; /* one of these two is NULL */
    const struct pid_loop_settings *pid;
};

static void explain_switches(const struct subject *subject, bool decides, struct branch at)
{
    const double *value = at.explanation->image->value;
    const bool running = subject->servo->running;
    const point_id switches[] = {subject->pid ? subject->pid->all_on_point : POINT_REGTV, subject->view->on};
    const struct branch under =
        explain(at, decides, "[%s] is %s", subject->view->section->title, running ? "running" : "off");
    if (subject->servo->exercise.phase != EXERCISE_WAITING)
        explain(under, true, "exercising its %s, after standing for %s",
                subject->servo->exercise.phase == EXERCISE_PUMP ? "pump" : "valve",
                duration_text(subject->view->servo->exercise_ms).text);
    if (subject->heating)
        heating_explain_running(&subject->loops->heating[subject->heating->index], subject->heating, under);
    for (size_t i = 0; i < COUNT(switches); i++)
        explain_point(under, is_on(value[switches[i]]) == running, "", switches[i]);
}

static void explain_setpoint(const struct subject *subject, struct branch at)
{
    if (subject->heating)
        explain_point(at, true, "setpoint", subject->view->setpoint);
    else
        pid_loop_explain(&subject->loops->pid[pid_loop_slot(subject->pid)], subject->pid, at);
}

static void explain_control(const struct subject *subject, struct branch at)
{
    const struct pid *pid = &subject->servo->pid;
    const struct branch under = explain(
        at, true, "the PID wants %.1f %%: proportional %+.1f, integral %+.1f, derivative %+.1f, hand-over %+.1f",
        100 * pid->output, 100 * pid->proportional + 0.0, 100 * pid->integral, 100 * pid->derivative + 0.0,
        100 * pid->carry + 0.0);
    explain_setpoint(subject, under);
    explain_point(under, true, "measured", subject->view->sensor);
}

static void explain_interlock(const struct subject *subject, struct branch at)
{
    const bool tripped = subject->servo->mode == SERVO_INTERLOCKED;
    if (subject->view->servo->interlock)
        explain_point(at, tripped, tripped ? "stopped by the interlock" : "interlock", subject->view->servo->interlock);
}

static void explain_valve(const struct subject *subject, bool decides, struct branch at)
{
    static const char *const motions[] = {"closing", "at rest", "opening"};
    const struct servo *servo = subject->servo;
    const bool three_point = servo_is_three_point(subject->view->servo);
    const struct branch under =
        explain(at, decides, "the valve of [%s] is %s at %s%.1f %%, and should be at %.1f %%",
                subject->view->section->title, three_point ? motions[servo->valve.motion + 1] : "set",
                three_point ? "about " : "", 100 * servo->valve.position, 100 * servo->wanted);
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
                       subject->view->sensor);
    else if (servo->mode == SERVO_OUTPUT_LOST)
        explain(under, true, "this is its safe_position, as its device does not confirm what it is told");
    else if (servo->mode == SERVO_STARTING)
        explain(under, true, "the loop waits for its sensor's first reading");
    explain_interlock(subject, under);
    explain_switches(subject, servo->mode == SERVO_OFF, under);
}

static void explain_pump(const struct subject *subject, bool decides, struct branch at)
{
    const struct servo *servo = subject->servo;
    const struct branch under = explain(at, decides, "it is the pump of [%s]", subject->view->section->title);
    if (!servo->running && servo->overrun_left_ms > 0)
        explain(under, true, "running on after the loop stopped; waiting %s more",
                duration_text(servo->overrun_left_ms).text);
    explain_interlock(subject, under);
    explain_switches(subject, servo->mode != SERVO_INTERLOCKED && (servo->running || servo->overrun_left_ms <= 0),
                     under);
}

static bool explain_servo_point(const struct subject *subject, point_id point, bool decides, struct branch at)
{
    const struct servo_settings *settings = subject->view->servo;
    const struct heating_settings *heating = subject->heating;
    decides |= subject->servo->mode == SERVO_INTERLOCKED;
    if (point == settings->valve[0] || point == settings->valve[1] || point == subject->view->valve)
        explain_valve(subject, decides, at);
    else if (point == settings->pump)
        explain_pump(subject, decides, at);
    else if (heating && point == subject->view->setpoint)
        heating_explain(&subject->loops->heating[heating->index], heating, at);
    else if (subject->pid && point == subject->view->setpoint) {
        /* Its reasons are a gate's or a setting's, but the loop may be aiming elsewhere. */
        const struct pid_loop *loop = &subject->loops->pid[pid_loop_slot(subject->pid)];
        if (at.depth == 1 && loop->wanted != at.explanation->image->value[point])
            pid_loop_explain(loop, subject->pid, explain(at, false, "[%s] changes it", subject->view->section->title));
        return false;
    } else if (heating && point == POINT_UT_SUN + heating->index)
        sun_gain_explain(&subject->loops->heating[heating->index].sun, &heating->sun, at);
    else if (heating && point == POINT_UTL_JE + heating->index && heating->setback)
        explain_point(at, true, "setback", heating->setback);
    else
        return false;
    return true;
}

bool loops_explain(const struct loops *loops, const struct loops_settings *settings, point_id point, bool decides,
                   struct branch at)
{
    for (int i = 0; i < settings->view_count; i++) {
        const bool heats = i < settings->heating_count;
        const struct subject subject = {loops, &settings->views[i], loops_servo(loops, settings->views[i].slot),
                                        heats ? &settings->heating[i] : NULL,
                                        heats ? NULL : &settings->pid[i - settings->heating_count]};
        if (explain_servo_point(&subject, point, decides, at))
            return true;
    }
    for (int i = 0; i < settings->two_state_count; i++) {
        const struct two_state_settings *loop = &settings->two_state[i];
        if (point == loop->point)
            two_state_explain(&loops->two_state[point - POINT_H], loop, at);
        else if (point == loop->output)
            explain_point(at, decides,
                          two_state_relay_is_safe(&loops->two_state[loop->point - POINT_H], loop)
                              ? "safe, for want of the input of"
                              : "follows",
                          loop->point);
        if (point == loop->point || point == loop->output)
            return true;
    }
    for (int i = 0; i < settings->four_point_count; i++) {
        const struct four_point_settings *loop = &settings->four_point[i];
        if (point == POINT_TEKV + loop->index || point == POINT_VEKV + loop->index) {
            four_point_explain(&loops->four_point[loop->index], loop, point, at);
            return true;
        }
    }
    return false;
}
