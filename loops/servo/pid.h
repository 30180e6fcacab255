/* The one PID controller. Its output is a valve position from 0 to 1. */
#pragma once

#include "core/base.h"

struct pid_settings {
    double gain;              /* % of stroke per unit of error */
    int64_t integral_time_ms; /* 0 for none */
    int64_t derivative_time_ms;
    double dead_band; /* an error within it counts as none */
    bool reverse;     /* opening the valve lowers the measured value */
};

struct pid {
    double integral;
    double usual;           /* the integral, as it has lately been while the setpoint was held */
    double smallest;        /* the smallest proportional action since the error last grew */
    double smallest_lagged; /* likewise by `trend`, which tells growth from noise */
    double carry;           /* what was left to make a hand-over smooth; it fades */
    bool handed_over;
    bool primed;
    double trend;                                   /* the measured value, lagged, to tell its slope through noise */
    double error, proportional, derivative, output; /* of the last step */
};

double pid_step(struct pid *pid, const struct pid_settings *settings, double setpoint, double measured, double step_s);

/* Tells the PID that something else has put the valve there. Its next step starts from that position. */
void pid_hand_over(struct pid *pid, double position);
