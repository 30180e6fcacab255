#include "loops/servo/pid.h"

static const double trend_lag_s = 20;
static const double carry_lag_s = 60;

static double beyond(double error, double band)
{
    return error > band ? error - band : error < -band ? error + band : 0;
}

double pid_step(struct pid *pid, const struct pid_settings *settings, double setpoint, double measured, double step_s)
{
    const double sign = settings->reverse ? -1 : 1;
    const double gain = settings->gain * 0.01;
    const double integral_s = (double)settings->integral_time_ms * 0.001;
    pid->trend = pid->primed ? lag_toward(pid->trend, measured, step_s, trend_lag_s) : measured;
    pid->primed = true;
    const double approach = sign * (measured - pid->trend) * (1 / trend_lag_s);

    pid->error = sign * (setpoint - measured);
    const double error = beyond(pid->error, settings->dead_band);
    pid->proportional = gain * error;
    pid->derivative = -gain * approach * (double)settings->derivative_time_ms * 0.001;
    const double direct = pid->proportional + pid->derivative;

    if (pid->handed_over) {
        pid->handed_over = false;
        pid->carry = -direct;
    } else {
        pid->carry = fabs(pid->carry) < 1e-6 ? 0 : lag_toward(pid->carry, 0, step_s, carry_lag_s);
        /* An error that is closing within the integral time needs no more push: that would become overshoot. */
        if (integral_s > 0 && error * (error - approach * integral_s) > 0) {
            const double pushed = pid->integral + pid->proportional * step_s / integral_s;
            /* Anti-windup: the integral stops where the valve reaches its end. */
            if (error > 0 ? pid->integral + direct < 1 : pid->integral + direct > 0)
                pid->integral = clamp(pushed, 0, 1);
        }
    }
    pid->output = clamp(pid->integral + direct + pid->carry, 0, 1);
    return pid->output;
}

void pid_hand_over(struct pid *pid, double position)
{
    *pid = (struct pid){.integral = position, .output = position, .handed_over = true};
}
