#include "loops/servo/tuned_pid.h"

static const double finest_analog_move = 0.2; /* % */
static const double least_noise = 0.1;        /* % of proportional action, for a loop with no dead band */

static double finest_move(const struct tuned_pid_settings *settings)
{
    if (!settings->three_point)
        return finest_analog_move;
    return 100 * (double)settings->motor->shortest_pulse_ms / (double)settings->motor->travel_ms;
}

double tuned_pid_step(struct pid *pid, struct tuner *tuner, const struct tuned_pid_settings *settings,
                      struct loop_sample sample, const struct scan *scan)
{
    struct pid_settings tuned = *settings->pid;
    const struct tuning_values stated = {tuned.gain, (double)tuned.integral_time_ms * 0.001, tuned.dead_band,
                                         settings->motor->smallest_move, finest_move(settings)};
    sample.error = tuned.reverse ? sample.measured - sample.setpoint : sample.setpoint - sample.measured;
    sample.noise = stated.dead_band * stated.gain > least_noise ? stated.dead_band : least_noise / stated.gain;
    sample.slow_period_s = 2 * M_PI * tuner->in_force.integral_s;
    sample.step_s = scan->step_s;
    const double restart = tuner_learn(tuner, settings->tuner, &stated, &sample, scan);
    if (!is_bad(restart))
        pid->integral = restart;
    tuner_choose(tuner, settings->tuner, &stated, pid->integral);
    tuned.gain = tuner->in_force.gain;
    tuned.integral_time_ms = (int64_t)(tuner->in_force.integral_s * SECOND_MS);
    tuned.dead_band = tuner->in_force.dead_band;
    const double wanted = pid_step(pid, &tuned, sample.setpoint, sample.measured, scan->step_s);
    return tuner_take_up_slack(tuner, &stated, &sample, wanted);
}
