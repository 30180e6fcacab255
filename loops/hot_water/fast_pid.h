/* The PID of a plate exchanger. Its load changes tenfold within seconds, and its response with it, so the gains are
 * scheduled by the valve's position, and adapted by the pattern of the error. */
#pragma once

#include "loops/servo/servo.h"

enum { FAST_PID_ZONES = 3 };
#define FAST_PID_MOST_DOUBLINGS 2.0

/* The error from one crossing of the setpoint to the next. */
struct half_wave {
    double peak;      /* signed */
    double lasted_s;  /* in all */
    double area;      /* K s */
    double outside_s; /* well off the setpoint, with the valve free to move */
    double opened_s;  /* the integral of the valve's position */
    bool starved;     /* the valve was fully open */
};

/* What it keeps beside the servo's struct pid. */
struct fast_pid {
    double valve; /* where a motor of the stated travel has got to */
    struct half_wave wave;
    double last_peak;
    int swings;                       /* half-waves in a row that hardly decayed */
    double doublings[FAST_PID_ZONES]; /* of the gain, as learnt from nearly shut to wide open */
    double reset_doublings;           /* of the integral time */
};

struct fast_pid_call {
    double setpoint, measured, step_s;
    bool as_stated; /* no schedule and no adaptation */
};

/* Leaves the position in `pid->output`. */
void fast_pid_step(struct fast_pid *fast, struct pid *pid, const struct servo_settings *settings,
                   const struct fast_pid_call *call);

/* For a scan in which it is not in control, and the valve is at `position`. */
void fast_pid_rest(struct fast_pid *fast, double position);

/* What has been learnt for a position, as a factor on the gain. */
double fast_pid_factor(const struct fast_pid *fast, double position);
