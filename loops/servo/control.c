#include "loops/servo/control.h"

static const double finest_analog_move = 0.2; /* % */
static const double least_noise = 0.1;        /* % of proportional action, for a loop with no dead band */
/* Integral times. A slower swing is the valve stepping through its slack, which a lower gain would only deepen. */
static const double slowest_hunting = 15;

static double finest_move(const struct servo_settings *settings)
{
    if (!servo_is_three_point(settings))
        return finest_analog_move;
    return 100 * (double)settings->motor.shortest_pulse_ms / (double)settings->motor.travel_ms;
}

static struct loop_sample sample_of(const struct servo *servo, const struct pid_settings *pid, const struct scan *scan,
                                    const struct demand *demand)
{
    const double lowest_noise = least_noise / pid->gain;
    return (struct loop_sample){.setpoint = demand->setpoint,
                                .measured = demand->measured,
                                .error = pid->reverse ? demand->measured - demand->setpoint
                                                      : demand->setpoint - demand->measured,
                                .position = servo->valve.position,
                                .noise = pid->dead_band > lowest_noise ? pid->dead_band : lowest_noise,
                                .longest_period_s = slowest_hunting * servo->tuner.in_force.integral_s,
                                .short_of_heat = servo->wanted >= 1 || demand->source_too_cold,
                                .step_s = scan->step_s};
}

double control_step(struct servo *servo, const struct servo_settings *settings, const struct scan *scan,
                    const struct demand *demand)
{
    if (!settings->tuner.self_tuning)
        return pid_step(&servo->pid, &settings->pid, demand->setpoint, demand->measured, scan->step_s);
    struct tuner *tuner = &servo->tuner;
    struct pid_settings pid = settings->pid;
    const struct tuning_values stated = {pid.gain, (double)pid.integral_time_ms * 0.001, pid.dead_band,
                                         settings->motor.smallest_move, finest_move(settings)};
    const struct loop_sample sample = sample_of(servo, &pid, scan, demand);
    const double restart = tuner_learn(tuner, &settings->tuner, &stated, &sample, scan);
    if (!is_bad(restart))
        servo->pid.integral = restart;
    tuner_choose(tuner, &settings->tuner, &stated, servo->pid.integral);
    pid.gain = tuner->in_force.gain;
    pid.integral_time_ms = (int64_t)(tuner->in_force.integral_s * SECOND_MS);
    pid.dead_band = tuner->in_force.dead_band;
    servo->smallest_move = tuner->in_force.smallest_move;
    const double wanted = pid_step(&servo->pid, &pid, demand->setpoint, demand->measured, scan->step_s);
    return tuner_take_up_slack(tuner, &stated, &sample, wanted);
}
