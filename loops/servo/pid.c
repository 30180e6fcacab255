#include "loops/servo/pid.h"

static const double trend_lag_s = 20;
static const double near_setpoint = 0.03; /* of proportional action */
static const double carry_lag_s = 60;
static const double largest_jump = 10; /* strokes of proportional action */

static double beyond(double error, double band)
{
    if (error > band)
        return error - band;
    if (error < -band)
        return error + band;
    return 0;
}

/* What the integral gathered while heat was lacking is given up as the error closes. Only a new smallest error counts,
 * or noise would drain an integral that the load really needs. */
static void unwind(struct pid *pid, bool closing, double lagged_size, double integral_s, double step_s)
{
    const double size = fabs(pid->proportional), surplus = pid->integral - pid->usual;
    if (size < near_setpoint)
        pid->usual = lag_toward(pid->usual, pid->integral, step_s, 3 * integral_s);
    if (size < pid->smallest && closing && surplus * pid->proportional > 0 && fabs(surplus) > 0.1)
        pid->integral = pid->usual + surplus * size / pid->smallest;
    const bool grown = lagged_size > pid->smallest_lagged + near_setpoint;
    if (grown || size < pid->smallest)
        pid->smallest = size;
    if (grown || lagged_size < pid->smallest_lagged)
        pid->smallest_lagged = lagged_size;
}

/* `approach` is how fast the measured value moves in the direction of a positive error. */
static void integrate(struct pid *pid, double error, double approach, double lagged_size, double integral_s,
                      double step_s)
{
    const double unlimited = pid->integral + pid->proportional + pid->derivative;
    /* An error that is closing within the integral time needs no more push: that would become overshoot. */
    const bool closing = error * (error - approach * integral_s) < 0;
    /* Anti-windup: the integral stops where the valve reaches its end. */
    if (!closing && (error > 0 ? unlimited < 1 : unlimited > 0))
        pid->integral = clamp(pid->integral + pid->proportional * step_s / integral_s, 0, 1);
    unwind(pid, closing, lagged_size, integral_s, step_s);
}

/* PID in the standard (ISA) form. The derivative acts on the filtered measurement, so a new setpoint gives no kick;
 * windup is prevented by conditional integration, and a hand-over is bumpless. */
double pid_step(struct pid *pid, const struct pid_settings *settings, double setpoint, double measured, double step_s)
{
    const double sign = settings->reverse ? -1 : 1;
    const double gain = settings->gain * 0.01;
    const double integral_s = (double)settings->integral_time_ms * 0.001;
    /* A jump this large is a false sample, or the end of one. It tells of no slope, and must leave no trace. */
    if (pid->primed && gain * fabs(measured - pid->trend) > largest_jump) {
        pid->trend = measured;
        pid->smallest = pid->smallest_lagged = pid->carry = 0;
    }
    pid->usual = pid->primed ? pid->usual : pid->integral;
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
        if (integral_s > 0)
            integrate(pid, error, approach, gain * fabs(beyond(setpoint - pid->trend, settings->dead_band)), integral_s,
                      step_s);
    }
    pid->output = clamp(pid->integral + direct + pid->carry, 0, 1);
    return pid->output;
}

void pid_hand_over(struct pid *pid, double position)
{
    *pid = (struct pid){.integral = position, .usual = position, .output = position, .handed_over = true};
}
