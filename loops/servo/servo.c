#include "loops/servo/servo.h"

static const struct setting servo_settings[] = {
    POINT(struct servo_settings, valve, .use = USE_DRIVE, .required = true),
    POINT(struct servo_settings, pump, .use = USE_DRIVE_RELAY),
    POINT(struct servo_settings, interlock, .use = USE_READ),
    DURATION(struct servo_settings, pump_overrun, .fallback = "5m", .high = DAY_MS),
    SETTING("travel", SETTING_DURATION, struct servo_settings, motor.travel_ms, .fallback = "120s",
            .low = 5 * SECOND_MS, .high = HOUR_MS),
    SETTING("shortest_pulse", SETTING_DURATION, struct servo_settings, motor.shortest_pulse_ms, .fallback = "1s",
            .low = SCAN_MS, .high = MINUTE_MS),
    SETTING("derivative_time", SETTING_DURATION, struct servo_settings, pid.derivative_time_ms, .fallback = "0s",
            .high = HOUR_MS),
    {0},
};

void servo_read(struct servo_settings *settings, struct reader *reader, struct section *section)
{
    settings_read(reader, section, servo_settings, settings);
    const point_id *valve = settings->valve;
    const int relays = point_in(valve[0], POINT_O, BINARY_OUTPUTS) + point_in(valve[1], POINT_O, BINARY_OUTPUTS);
    const struct point_info *info = reader->dictionary->info;
    if (valve[0] && relays != (valve[1] ? 2 : 0))
        settings_error(reader, section, "valve", "expected an open and a close relay (o1 o2), or one DA point");
    else if (valve[1] && is_on(info[valve[0]].safe) && is_on(info[valve[1]].safe))
        settings_error(reader, section, "valve", "both relays have safe = 1, which would drive the motor both ways");
    if (settings->motor.shortest_pulse_ms * 4 > settings->motor.travel_ms)
        settings_error(reader, section, "shortest_pulse", "it must be at most a quarter of travel");
}

void servo_init(struct servo *servo)
{
    *servo = (struct servo){0};
    valve_forget(&servo->valve);
}

void servo_retain(struct servo *servo, const struct retention *kept, bool stopped)
{
    (void)stopped;
    keep_number(kept, "integral", &servo->pid.integral, 0, 1);
    keep_number(kept, "position", &servo->valve.position, 0, 1);
    keep_number(kept, "least", &servo->valve.least, 0, 1);
    keep_number(kept, "most", &servo->valve.most, 0, 1);
    keep_count(kept, "overrun", &servo->overrun_left_ms);
    keep_count(kept, "idle", &servo->exercise.idle_ms);
}

const char *servo_mode_name(enum servo_mode mode)
{
    static const char *const names[] = {"starting", "off", "control", "sensor lost", "by hand", "interlocked"};
    return names[mode];
}

static enum servo_mode choose_mode(const struct servo_settings *settings, const struct image *image,
                                   const struct demand *demand)
{
    /* An interlock that cannot be read is taken to have tripped. */
    if (settings->interlock && image->value[settings->interlock] != 0)
        return SERVO_INTERLOCKED;
    if (image_by_hand(image, settings->valve[0]) || image_by_hand(image, settings->valve[1]))
        return SERVO_BY_HAND;
    if (!demand->on)
        return SERVO_OFF;
    return is_bad(demand->measured) || is_bad(demand->setpoint) ? SERVO_SENSOR_LOST : SERVO_CONTROL;
}

static bool held_on(const struct image *image, point_id relay)
{
    return image_by_hand(image, relay) && image->hand[relay].value != 0;
}

static void drive_relays(struct servo *servo, const struct servo_settings *settings, const struct scan *scan)
{
    struct valve *valve = &servo->valve;
    const point_id open = settings->valve[0], close = settings->valve[1];
    if (servo->mode == SERVO_BY_HAND)
        valve_move(valve, (enum motion)(held_on(scan->image, open) - held_on(scan->image, close)));
    else
        valve_move(valve, valve_choose(valve, &settings->motor, servo->wanted));
    scan->image->value[open] = valve->motion == MOTION_OPEN;
    scan->image->value[close] = valve->motion == MOTION_CLOSE;
}

static void drive_analog(struct servo *servo, const struct servo_settings *settings, const struct scan *scan)
{
    double *position = &servo->valve.position;
    if (servo->mode != SERVO_CONTROL || servo->wanted == 0 || servo->wanted == 1 ||
        fabs(servo->wanted - *position) * 100 >= settings->motor.smallest_move)
        *position = servo->wanted;
    scan->image->value[settings->valve[0]] = 100 * *position;
}

static void drive_pump(struct servo *servo, const struct servo_settings *settings, const struct scan *scan, bool on,
                       bool briefly)
{
    if (servo->mode == SERVO_INTERLOCKED) {
        on = briefly = false;
        servo->overrun_left_ms = 0;
    } else if (on) {
        servo->overrun_left_ms = settings->pump_overrun_ms + SCAN_MS;
    } else if (servo->overrun_left_ms > 0) {
        servo->overrun_left_ms -= scan->step_ms;
        on = servo->overrun_left_ms > 0;
    }
    if (settings->pump && (servo->mode == SERVO_INTERLOCKED || !image_by_hand(scan->image, settings->pump)))
        scan->image->value[settings->pump] = on || briefly;
}

void servo_step(struct servo *servo, const struct servo_settings *settings, const struct scan *scan,
                const struct demand *demand)
{
    const bool three_point = servo_is_three_point(settings);
    if (three_point)
        valve_account(&servo->valve, &settings->motor, scan->step_ms);
    servo->running = demand->on;
    servo->mode = choose_mode(settings, scan->image, demand);
    const enum exercise_phase phase = exercise_step(&servo->exercise, settings->exercise_ms, settings->motor.travel_ms,
                                                    servo->mode == SERVO_OFF && !demand->stir, scan->step_ms);
    if (servo->mode == SERVO_CONTROL)
        servo->wanted = pid_step(&servo->pid, &settings->pid, demand->setpoint, demand->measured, scan->step_s);
    else if (servo->mode == SERVO_BY_HAND)
        servo->wanted = three_point ? servo->valve.position : scan->image->hand[settings->valve[0]].value / 100;
    else
        servo->wanted = servo->mode == SERVO_SENSOR_LOST ? settings->safe_position / 100 : phase == EXERCISE_VALVE;

    if (three_point)
        drive_relays(servo, settings, scan);
    else
        drive_analog(servo, settings, scan);
    if (servo->mode != SERVO_CONTROL)
        pid_hand_over(&servo->pid, servo->valve.position);
    drive_pump(servo, settings, scan, demand->on, demand->stir || phase == EXERCISE_PUMP);
}
