#include "loops/servo/servo.h"

#include "loops/pump.h"
#include "loops/servo/tuned_pid.h"

static const struct setting servo_settings[] = {
    POINT(struct servo_settings, valve, .use = USE_DRIVE, .required = true),
    POINT(struct servo_settings, pump, .use = USE_DRIVE_PUMP),
    POINT(struct servo_settings, interlock, .use = USE_READ),
    DURATION(struct servo_settings, pump_overrun, .fallback = "5m", .high = DAY_MS),
    SETTING("travel", SETTING_DURATION, struct servo_settings, motor.travel_ms, .fallback = "120s",
            .low = 5 * SECOND_MS, .high = HOUR_MS),
    {0},
};

static const struct setting timing[] = {
    SERVO_TIMING(struct servo_settings, motor.shortest_pulse_ms, pid.derivative_time_ms, "1s", "0s"),
    {0},
};

void servo_read(struct servo_settings *settings, struct reader *reader, struct section *section, point_id sensor)
{
    settings->sensor = sensor;
    settings_read(reader, section, servo_settings, settings);
    if (!settings_find(section, "shortest_pulse"))
        settings_read(reader, section, timing, settings);
    tuner_read(&settings->tuner, reader, section, sensor);
    const point_id *valve = settings->valve;
    const int relays = point_in(valve[0], POINT_O, BINARY_OUTPUTS) + point_in(valve[1], POINT_O, BINARY_OUTPUTS);
    const struct point_info *info = reader->dictionary->info;
    if (valve[0] && relays != (valve[1] ? 2 : 0))
        settings_error(reader, section, "valve", "expected an open and a close relay (o1 o2), or one DA point");
    else if (valve[1] && is_on(info[valve[0]].safe) && is_on(info[valve[1]].safe))
        settings_error(reader, section, "valve", "both relays have safe = 1, which would drive the motor both ways");
    /* A second is too much of a fast valve's stroke. */
    if (settings->tuner.self_tuning && settings->motor.travel_ms <= MINUTE_MS &&
        !section_entry(section, "shortest_pulse"))
        settings->motor.shortest_pulse_ms = SCAN_MS;
    if (settings->motor.shortest_pulse_ms * 4 > settings->motor.travel_ms)
        settings_error(reader, section, "shortest_pulse", "it must be at most a quarter of travel");
}

void servo_init(struct servo *servo)
{
    *servo = (struct servo){0};
    valve_init(&servo->valve);
}

void servo_carry_over(struct servo *servo, const struct servo_settings *was, const struct servo_settings *is)
{
    if (was->pid.gain != is->pid.gain || was->pid.dead_band != is->pid.dead_band)
        pid_hand_over(&servo->pid, servo->wanted);
    /* What was learnt is a multiple of the default gain, and is about one valve. */
    if (!is->tuner.self_tuning || was->pid.gain != is->pid.gain || was->motor.travel_ms != is->motor.travel_ms)
        servo->tuner = (struct tuner){0};
}

void servo_retain(struct servo *servo, const struct retention *kept, bool stopped)
{
    struct valve *valve = &servo->valve;
    keep_number(kept, "integral", &servo->pid.integral, 0, 1);
    keep_number(kept, "position", &valve->position, 0, 1);
    keep_number(kept, "least", &valve->position_min, 0, 1);
    keep_number(kept, "most", &valve->position_max, 0, 1);
    keep_number(kept, "unaccounted", &valve->unaccounted, 0, 1);
    keep_count(kept, "overrun", &servo->overrun_left_ms);
    keep_count(kept, "idle", &servo->exercise.idle_ms);
    tuner_retain(&servo->tuner, kept);
    /* Unless these lines are a clean stop's, a motor may have run since they were written. */
    bool unknown = kept->out && (valve->unknown || !stopped);
    keep_flag(kept, "unknown", &unknown);
    if (kept->out || is_bad(keep_value(kept, "position", BAD, BAD)))
        return;
    valve->unknown = false;
    valve->reference_after_ms = 0;
    if (unknown)
        valve_forget(valve);
}

const char *servo_mode_name(enum servo_mode mode)
{
    static const char *const names[] = {"starting", "off",         "control",    "sensor lost",
                                        "by hand",  "interlocked", "output lost"};
    return names[mode];
}

static bool is_output_lost(const struct servo_settings *settings, const struct image *image)
{
    return image->delivery[settings->valve[0]].lost || image->delivery[settings->valve[1]].lost;
}

static bool is_relay_on(const struct image *image, point_id relay, bool commanded)
{
    return image->delivery[relay].wired ? image->delivery[relay].value != 0 : commanded;
}

void servo_follow_valve(struct servo *servo, const struct servo_settings *settings, const struct image *image,
                        bool running, int step_ms)
{
    if (!servo_is_three_point(settings))
        return;
    struct valve *valve = &servo->valve;
    const struct delivery *open = &image->delivery[settings->valve[0]], *close = &image->delivery[settings->valve[1]];
    const bool opening = is_relay_on(image, settings->valve[0], running && valve->motion == MOTION_OPEN);
    const bool closing = is_relay_on(image, settings->valve[1], running && valve->motion == MOTION_CLOSE);
    const int64_t doubt_ms = open->doubt_ms > close->doubt_ms ? open->doubt_ms : close->doubt_ms;
    if (is_output_lost(settings, image)) {
        valve_forget(valve); /* the motor may have run, or not */
        return;
    }
    valve_account(valve, &settings->motor, (enum motion)(opening - closing), step_ms);
    if (doubt_ms)
        valve_doubt(valve, &settings->motor, doubt_ms);
    /* With no device there is no real valve for the estimate to differ from. */
    if (!open->wired && !close->wired)
        valve->unknown = false;
}

double servo_valve_percent(const struct servo *servo, const struct servo_settings *settings, const struct scan *scan)
{
    const struct delivery *delivery = &scan->image->delivery[settings->valve[0]];
    if (is_output_lost(settings, scan->image))
        return BAD;
    if (servo_is_three_point(settings))
        return servo->valve.unknown ? BAD : 100 * servo->valve.position;
    if (delivery->wired && !delivery->confirmed)
        return BAD;
    if (delivery->wired && !scan->outputs_live)
        return delivery->value;
    return 100 * servo->valve.position;
}

static bool is_interlocked(const struct servo *servo, const struct servo_settings *settings, const struct scan *scan)
{
    if (!settings->interlock)
        return false;
    if (scan_is_awaited(scan, settings->interlock))
        return servo->mode == SERVO_INTERLOCKED || !servo->has_run;
    /* An interlock that cannot be read is taken to have tripped. */
    return scan->image->value[settings->interlock] != 0;
}

enum servo_mode servo_automatic_mode(const struct servo_settings *settings, const struct scan *scan,
                                     const struct demand *demand, bool output_lost)
{
    if (!demand->on)
        return SERVO_OFF;
    if (scan_is_awaited(scan, settings->sensor))
        return SERVO_STARTING;
    if (is_bad(demand->measured) || is_bad(demand->setpoint))
        return SERVO_SENSOR_LOST;
    if (output_lost)
        return SERVO_OUTPUT_LOST;
    return SERVO_CONTROL;
}

static enum servo_mode choose_mode(const struct servo *servo, const struct servo_settings *settings,
                                   const struct scan *scan, const struct demand *demand)
{
    const struct image *image = scan->image;
    if (is_interlocked(servo, settings, scan))
        return SERVO_INTERLOCKED;
    if (image_by_hand(image, settings->valve[0]) || image_by_hand(image, settings->valve[1]))
        return SERVO_BY_HAND;
    return servo_automatic_mode(settings, scan, demand, is_output_lost(settings, image));
}

/* The end that is nearer to the loop's safe position. */
static double reference_end(const struct servo_settings *settings)
{
    return settings->safe_position > 50;
}

static bool needs_reference(const struct servo *servo, const struct servo_settings *settings, const struct scan *scan)
{
    if (!servo_is_three_point(settings) || !servo->valve.unknown || !scan->outputs_live)
        return false;
    if (servo->mode != SERVO_CONTROL && servo->mode != SERVO_SENSOR_LOST)
        return false;
    if (is_output_lost(settings, scan->image))
        return false;
    /* Once begun it is finished, or the loop and the reference run would undo each other for ever. */
    if (servo->referencing)
        return true;
    if (servo->wanted <= 0 || servo->wanted >= 1)
        return false; /* the loop is taking it to an end anyway */
    return servo->mode == SERVO_SENSOR_LOST || servo->valve.reference_after_ms <= 0;
}

static double control(struct servo *servo, const struct servo_settings *settings, const struct scan *scan,
                      const struct demand *demand)
{
    if (!settings->tuner.self_tuning)
        return pid_step(&servo->pid, &settings->pid, demand->setpoint, demand->measured, scan->step_s);
    const struct tuned_pid_settings tuned = {&settings->pid, &settings->tuner, &settings->motor,
                                             servo_is_three_point(settings)};
    const struct loop_sample sample = {.setpoint = demand->setpoint,
                                       .measured = demand->measured,
                                       .position = servo->valve.position,
                                       .short_of_heat = servo->wanted >= 1 || demand->source_too_cold};
    const double wanted = tuned_pid_step(&servo->pid, &servo->tuner, &tuned, sample, scan);
    servo->smallest_move = servo->tuner.in_force.smallest_move;
    return wanted;
}

static double choose_position(struct servo *servo, const struct servo_settings *settings, const struct scan *scan,
                              const struct demand *demand)
{
    switch (servo->mode) {
    case SERVO_INTERLOCKED:
        return 0;
    case SERVO_BY_HAND:
        if (servo_is_three_point(settings))
            return servo->valve.position;
        return scan->image->hand[settings->valve[0]].value / 100;
    case SERVO_OFF:
        return servo->exercise.phase == EXERCISE_VALVE;
    case SERVO_STARTING:
        return servo->valve.position;
    case SERVO_SENSOR_LOST:
    case SERVO_OUTPUT_LOST:
        return settings->safe_position / 100;
    default:
        break;
    }
    /* The PID rests while the valve does not obey it. */
    if (servo->referencing) {
        servo->pid.primed = false;
        return servo->wanted;
    }
    if (demand->position)
        return *demand->position;
    return control(servo, settings, scan, demand);
}

static bool held_on(const struct image *image, point_id relay)
{
    return image_by_hand(image, relay) && image->hand[relay].value != 0;
}

static enum motion choose_motion(const struct servo *servo, const struct servo_settings *settings,
                                 const struct image *image)
{
    const struct valve *valve = &servo->valve;
    if (servo->mode == SERVO_INTERLOCKED && valve->motion == MOTION_OPEN)
        return MOTION_STILL; /* at once, however short the pulse */
    if (servo->mode == SERVO_BY_HAND)
        return (enum motion)(held_on(image, settings->valve[0]) - held_on(image, settings->valve[1]));
    if (servo->mode == SERVO_STARTING)
        return MOTION_STILL;
    /* With a relay out of reach, a move could be neither measured nor undone. Only shutting is worth that. */
    if (is_output_lost(settings, image))
        return servo->wanted <= 0 ? MOTION_CLOSE : MOTION_STILL;
    if (servo->referencing)
        return valve_choose(valve, &settings->motor, reference_end(settings));
    struct valve_settings motor = settings->motor;
    motor.smallest_move = servo->smallest_move;
    return valve_choose(valve, &motor, servo->wanted);
}

static void drive_relays(struct servo *servo, const struct servo_settings *settings, const struct scan *scan)
{
    struct valve *valve = &servo->valve;
    valve_move(valve, choose_motion(servo, settings, scan->image));
    scan->image->value[settings->valve[0]] = valve->motion == MOTION_OPEN;
    scan->image->value[settings->valve[1]] = valve->motion == MOTION_CLOSE;
}

static void drive_analog(struct servo *servo, const struct servo_settings *settings, const struct scan *scan)
{
    double *position = &servo->valve.position;
    if (servo->mode != SERVO_CONTROL || servo->wanted == 0 || servo->wanted == 1 ||
        fabs(servo->wanted - *position) * 100 >= servo->smallest_move)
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
    if (servo->mode == SERVO_INTERLOCKED)
        pump_lock_out(scan->image, settings->pump);
    else
        pump_drive(scan->image, settings->pump, on || briefly);
}

/* An interlock shuts for the whole travel, and for as long again as a restarted module could lose unnoticed. */
static void distrust_estimate(struct servo *servo, const struct servo_settings *settings, const struct scan *scan,
                              enum servo_mode before)
{
    if (servo->mode != SERVO_INTERLOCKED)
        return;
    if (before != SERVO_INTERLOCKED)
        servo->overtravel_left_ms = scan->image->delivery[settings->valve[1]].unnoticed_ms;
    if (servo->overtravel_left_ms < 0)
        return;
    servo->valve.position_max = 1;
    servo->overtravel_left_ms -= scan->step_ms;
}

void servo_step(struct servo *servo, const struct servo_settings *settings, const struct scan *scan,
                const struct demand *demand)
{
    const enum servo_mode before = servo->mode;
    servo->running = demand->on;
    servo->mode = choose_mode(servo, settings, scan, demand);
    servo->has_run = true;
    distrust_estimate(servo, settings, scan, before);
    exercise_step(&servo->exercise, settings->exercise_ms, settings->motor.travel_ms,
                  servo->mode == SERVO_OFF && !demand->stir, scan->step_ms);
    servo->smallest_move = settings->motor.smallest_move;
    servo->wanted = choose_position(servo, settings, scan, demand);
    servo->referencing = needs_reference(servo, settings, scan);

    if (servo_is_three_point(settings))
        drive_relays(servo, settings, scan);
    else
        drive_analog(servo, settings, scan);
    if (servo->mode != SERVO_CONTROL || servo->referencing || !scan->outputs_live)
        tuner_interrupt(&servo->tuner);
    if (servo->mode != SERVO_CONTROL)
        pid_hand_over(&servo->pid, servo->valve.unknown ? servo->wanted : servo->valve.position);
    drive_pump(servo, settings, scan, demand->on, demand->stir || servo->exercise.phase == EXERCISE_PUMP);
}
