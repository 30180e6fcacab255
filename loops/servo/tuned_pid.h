/* The PID, under the values that its self-tuner has chosen. */
#pragma once

#include "loops/servo/pid.h"
#include "loops/servo/valve.h"
#include "loops/tuner/tuner.h"

struct tuned_pid_settings {
    const struct pid_settings *pid;
    const struct tuner_settings *tuner;
    const struct valve_settings *motor;
    bool three_point;
};

/* Returns the position that the valve should have. The caller fills in what it knows of `sample`: the setpoint, the
 * measured value, the position and whether heat is short. */
double tuned_pid_step(struct pid *pid, struct tuner *tuner, const struct tuned_pid_settings *settings,
                      struct loop_sample sample, const struct scan *scan);
