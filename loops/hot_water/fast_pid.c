#include "loops/hot_water/fast_pid.h"

/* These were found by a search over the exchangers of tests/support/exchanger.c. */
static const double slope_lag_s = 1.5;
static const double gain_when_shut = 0.6; /* against that at half the stroke */
static const double near_k = 1.5;
static const double far_weight = 1.6;   /* of the error beyond near_k */
static const double longest_lead_s = 5; /* of travel, by which the valve may be behind while the integral grows */
static const double shut_weight = 0.5;  /* of the error, in the integral, while the valve is shut */

static const double crossing_k = 0.25;
static const double hunting_k = 1.8;
static const double hunting_decay = 0.33; /* from one half-wave to the next */
static const double quick_swing_s = 22;
static const double slow_swing_s = 300;
static const double swing_fullness = 0.45; /* mean over peak: 0.64 for a sine, and little for a tap's dip */
static const double sluggish_s = 34;
static const double step_down = 0.5; /* doublings */
static const double step_up = 0.13;
static const double reset_step_up = 0.2;
static const double reset_step_down = 0.1;

static double beyond(double error, double band)
{
    return error - clamp(error, -band, band);
}

/* The zones lie at 10, 40 and 70 % of the stroke, and share what is between them. */
static double zone_weight(int zone, double position)
{
    return fmax(0, 1 - fabs(clamp((position - 0.1) / 0.3, 0, FAST_PID_ZONES - 1) - zone));
}

double fast_pid_factor(const struct fast_pid *fast, double position)
{
    double doublings = 0;
    for (int zone = 0; zone < FAST_PID_ZONES; zone++)
        doublings += zone_weight(zone, position) * fast->doublings[zone];
    return exp2(doublings);
}

static void change_gain(struct fast_pid *fast, double doublings)
{
    const double position = fast->wave.opened_s / fast->wave.lasted_s;
    for (int zone = 0; zone < FAST_PID_ZONES; zone++)
        fast->doublings[zone] = clamp(fast->doublings[zone] + doublings * zone_weight(zone, position),
                                      -FAST_PID_MOST_DOUBLINGS, FAST_PID_MOST_DOUBLINGS);
}

static void change_integral_time(struct fast_pid *fast, double doublings)
{
    fast->reset_doublings = clamp(fast->reset_doublings + doublings, 0, FAST_PID_MOST_DOUBLINGS);
}

static bool is_swing(const struct half_wave *wave)
{
    const double peak = fabs(wave->peak);
    if (peak < hunting_k || wave->lasted_s > slow_swing_s)
        return false;
    return wave->lasted_s < quick_swing_s || wave->area > swing_fullness * peak * wave->lasted_s;
}

static void judge_half_wave(struct fast_pid *fast)
{
    const struct half_wave *wave = &fast->wave;
    const double peak = fabs(wave->peak);
    const bool swing = is_swing(wave);
    fast->swings = swing && peak > hunting_decay * fast->last_peak ? fast->swings + 1 : swing;
    fast->last_peak = peak;
    /* A heavy exchanger swings slowly under too quick an integral, and less gain would make that worse. */
    if (fast->swings >= 3 && wave->lasted_s > quick_swing_s && fast->reset_doublings < FAST_PID_MOST_DOUBLINGS) {
        change_integral_time(fast, reset_step_up);
    } else if (fast->swings >= 3) {
        change_gain(fast, -step_down);
    } else if (fast->swings <= 1 && wave->outside_s > sluggish_s && !wave->starved) {
        change_gain(fast, step_up);
        change_integral_time(fast, -reset_step_down);
    }
}

/* Pattern recognition, after Bristol: swings that do not decay lower the gain, and a slow recovery raises it. */
static void adapt(struct fast_pid *fast, double error, double step_s)
{
    struct half_wave *wave = &fast->wave;
    if (error * wave->peak < 0 && fabs(error) > crossing_k) {
        judge_half_wave(fast);
        *wave = (struct half_wave){0};
    }
    if (fabs(error) > fabs(wave->peak))
        wave->peak = error;
    wave->lasted_s += step_s;
    wave->area += fabs(error) * step_s;
    wave->opened_s += fast->valve * step_s;
    wave->starved |= fast->valve >= 1;
    if (fabs(error) > near_k && fast->valve > 0)
        wave->outside_s += step_s;
}

/* A wider valve means more water, which a step of the valve warms less, and sooner. */
static double scheduled(double position)
{
    return gain_when_shut + (1 - gain_when_shut) * 2 * position;
}

/* The share of the error that is integrated. `lead_s` is how far the valve is behind, in seconds of travel. */
static double integrated_share(double error, double unlimited, double lead_s)
{
    if (error > 0 && unlimited > 1)
        return 0;
    if (error * lead_s > 0 && fabs(lead_s) > longest_lead_s)
        return 0;
    return error < 0 && unlimited < 0 ? shut_weight : 1;
}

void fast_pid_step(struct fast_pid *fast, struct pid *pid, const struct servo_settings *settings,
                   const struct fast_pid_call *call)
{
    const struct pid_settings *tuning = &settings->pid;
    const double travel_s = (double)settings->motor.travel_ms * 0.001;
    double integral_s = (double)tuning->integral_time_ms * 0.001;
    pid->trend = pid->primed ? lag_toward(pid->trend, call->measured, call->step_s, slope_lag_s) : call->measured;
    pid->primed = true;
    pid->handed_over = false;
    pid->error = call->setpoint - call->measured;

    double gain = 0.01 * tuning->gain, error = beyond(pid->error, tuning->dead_band);
    if (!call->as_stated) {
        adapt(fast, pid->error, call->step_s);
        gain *= fast_pid_factor(fast, pid->integral);
        integral_s *= exp2(fast->reset_doublings);
        error += (far_weight - 1) * beyond(error, near_k);
    }
    const double slope = (call->measured - pid->trend) / slope_lag_s;
    pid->proportional = gain * error * (call->as_stated ? 1 : scheduled(pid->integral));
    pid->derivative = -gain * slope * (double)tuning->derivative_time_ms * 0.001;

    const double direct = pid->proportional + pid->derivative, unlimited = pid->integral + direct;
    const double share = integrated_share(error, unlimited, (clamp(unlimited, 0, 1) - fast->valve) * travel_s);
    if (integral_s > 0)
        pid->integral = clamp(pid->integral + share * pid->proportional * call->step_s / integral_s, 0, 1);
    pid->usual = pid->integral;
    pid->output = clamp(pid->integral + direct, 0, 1);
    fast->valve += clamp(pid->output - fast->valve, -call->step_s / travel_s, call->step_s / travel_s);
}

void fast_pid_rest(struct fast_pid *fast, double position)
{
    fast->valve = position;
    fast->wave = (struct half_wave){0};
    fast->swings = 0;
}
