/* What every PID loop has: a sensor, the PID, a valve of either kind, a pump, and what they do in a fault. */
#pragma once

#include "core/process/explanation.h"
#include "core/process/retention.h"
#include "core/process/scan.h"
#include "core/settings/settings.h"
#include "loops/servo/exercise.h"
#include "loops/servo/pid.h"
#include "loops/servo/valve.h"
#include "loops/tuner/tuner.h"

struct servo_settings {
    point_id valve[2]; /* open and close relays, or one DA point */
    point_id pump;
    point_id interlock;
    point_id sensor; /* that the loop holds at its setpoint */
    int64_t pump_overrun_ms, exercise_ms;
    double safe_position; /* %, while the sensor is bad */
    struct valve_settings motor;
    struct pid_settings pid;
    struct tuner_settings tuner;
};

/* The keys whose defaults depend on what the loop controls. */
#define SERVO_TUNING(owner, gain_, integral_time_, dead_band_, smallest_move_, safe_position_)                         \
    SETTING("gain", SETTING_NUMBERS, owner, servo.pid.gain, .fallback = (gain_), .low = 0.01, .high = 1000),           \
        SETTING("integral_time", SETTING_DURATION, owner, servo.pid.integral_time_ms, .fallback = (integral_time_),    \
                .low = SECOND_MS, .high = DAY_MS, .may_be_off = true),                                                 \
        SETTING("dead_band", SETTING_NUMBERS, owner, servo.pid.dead_band, .fallback = (dead_band_), .high = 100),      \
        SETTING("smallest_move", SETTING_NUMBERS, owner, servo.motor.smallest_move, .fallback = (smallest_move_),      \
                .high = 25, .unit = "%"),                                                                              \
        SETTING("safe_position", SETTING_NUMBERS, owner, servo.safe_position, .fallback = (safe_position_),            \
                .high = 100, .unit = "%")

/* servo_read reads these, unless the loop has done so with defaults of its own. */
#define SERVO_TIMING(owner, pulse_field, derivative_field, shortest_pulse_, derivative_time_)                          \
    SETTING("shortest_pulse", SETTING_DURATION, owner, pulse_field, .fallback = (shortest_pulse_), .low = SCAN_MS,     \
            .high = MINUTE_MS),                                                                                        \
        SETTING("derivative_time", SETTING_DURATION, owner, derivative_field, .fallback = (derivative_time_),          \
                .high = HOUR_MS)

#define SERVO_EXERCISE(owner, fallback_)                                                                               \
    SETTING("exercise", SETTING_DURATION, owner, servo.exercise_ms, .fallback = (fallback_), .low = HOUR_MS,           \
            .high = 365.0 * DAY_MS, .may_be_off = true)

enum servo_mode {
    SERVO_STARTING,
    SERVO_OFF,
    SERVO_CONTROL,
    SERVO_SENSOR_LOST,
    SERVO_BY_HAND,
    SERVO_INTERLOCKED,
    SERVO_OUTPUT_LOST,
};

struct servo {
    enum servo_mode mode;
    bool has_run;
    bool running; /* the loop calls for control */
    struct pid pid;
    struct valve valve;   /* of an analogue valve, only the position is used */
    bool referencing;     /* the valve is on its way to an end stop, to find its position */
    double wanted;        /* position */
    double smallest_move; /* %, in force */
    int64_t overrun_left_ms;
    int64_t overtravel_left_ms; /* of an interlock's run, before the whole travel begins to count */
    struct exercise exercise;
    struct tuner tuner;
};

/* What a loop asks of its servo for one scan. */
struct demand {
    bool on;
    bool stir; /* the pump alone */
    bool source_too_cold;
    double setpoint, measured;
    const double *position; /* from a law of the loop's own, in place of the PID's; usually NULL */
};

void servo_read(struct servo_settings *settings, struct reader *reader, struct section *section, point_id sensor);
void servo_init(struct servo *servo);

/* Goes on under new settings without a bump. */
void servo_carry_over(struct servo *servo, const struct servo_settings *was, const struct servo_settings *is);

/* Moves a three-point valve's estimate on by what its relays have really done, in every mode of the controller.
 * `running` tells that the loops do, which is all that is known of relays that no device serves. */
void servo_follow_valve(struct servo *servo, const struct servo_settings *settings, const struct image *image,
                        bool running, int step_ms);

/* Where the valve is, in %; bad while that is not known. */
double servo_valve_percent(const struct servo *servo, const struct servo_settings *settings, const struct scan *scan);

/* In order of rank: the interlock, a person's hand, the loop being off, a lost sensor, a lost output, the PID. */
void servo_step(struct servo *servo, const struct servo_settings *settings, const struct scan *scan,
                const struct demand *demand);

/* The mode that is left when neither the interlock nor a hand decides. */
enum servo_mode servo_automatic_mode(const struct servo_settings *settings, const struct scan *scan,
                                     const struct demand *demand, bool output_lost);

/* `stopped` tells that the state is that of a clean stop, after which no motor has run. */
void servo_retain(struct servo *servo, const struct retention *kept, bool stopped);

const char *servo_mode_name(enum servo_mode mode);

static inline bool servo_needs_heat(const struct servo *servo)
{
    return servo->running && servo->mode != SERVO_INTERLOCKED;
}

static inline bool servo_is_three_point(const struct servo_settings *settings)
{
    return settings->valve[1] != POINT_NONE;
}
