#include "loops/tuner/hunting.h"

enum { CYCLES_NEEDED = 4, CYCLES_NEEDED_AGAIN = 2 };

static const double filter_s = 1.5;
static const double shortest_s = 4, longest_s = 3600;
static const double least_swing = 3;    /* times the noise */
static const double alike_within = 1.6; /* a factor, of period and of swing */
static const double regular_within = 1.25;
static const double least_sustain = 0.7;
static const double settling_periods = 1.25, watched_periods = 1.5, least_watched_s = 120;
static const double died_away = 0.3;         /* of the swing */
static const double shortest_pause_s = 1800; /* after which another sort of swing may be tried */
static const double first_pause_s = 3 * 3600, longest_pause_s = 2 * DAY_S;

static bool is_within(double factor, double a, double b)
{
    return a < factor * b && b < factor * a;
}

static bool is_alike(double a, double b)
{
    return is_within(alike_within, a, b);
}

static bool could_be_hunting(const struct cycle *cycle, const struct loop_sample *sample)
{
    const double swing = extent_size(cycle->error);
    if (cycle->seconds < shortest_s || cycle->seconds > longest_s)
        return false;
    if (swing < least_swing * sample->noise || extent_size(cycle->position) == 0)
        return false;
    if (extent_size(cycle->setpoint) > swing / 2)
        return false;
    return cycle->short_of_heat_s < cycle->seconds / 2;
}

static void count_cycle(struct hunting *hunting, const struct loop_sample *sample)
{
    const struct cycle *cycle = &hunting->cycle, *last = &hunting->last;
    const double swing = extent_size(cycle->error), last_swing = extent_size(last->error);
    if (!could_be_hunting(cycle, sample))
        hunting->alike = 0;
    else if (is_alike(cycle->seconds, last->seconds) && swing > least_sustain * last_swing)
        hunting->alike++;
    else /* a valve with backlash hunts unevenly, so one odd cycle does not undo the count */
        hunting->alike = hunting->alike > 1 ? hunting->alike - 1 : 1;
    const bool regular = hunting->alike > 1 && is_within(regular_within, cycle->seconds, last->seconds) &&
                         is_within(regular_within, swing, last_swing);
    hunting->regular = regular ? hunting->regular + 1 : 1;
    hunting->last = *cycle;
}

static bool is_known_as_outside(const struct hunting *hunting)
{
    if (hunting->pause_left_s > hunting->pause_s - shortest_pause_s && hunting->pause_left_s > 0)
        return true;
    return hunting->pause_left_s > 0 && is_alike(hunting->last.seconds, hunting->outside_seconds) &&
           extent_size(hunting->last.error) < alike_within * hunting->outside_swing;
}

/* Returns true at the end of a whole cycle. */
static bool measure_cycle(struct hunting *hunting, const struct loop_sample *sample)
{
    struct cycle *cycle = &hunting->cycle;
    const double error = hunting->error;
    const bool crossed = !hunting->positive && error > sample->noise, whole = crossed && hunting->begun;
    if (fabs(error) > sample->noise)
        hunting->positive = error > 0;
    if (whole)
        count_cycle(hunting, sample);
    if (crossed) {
        hunting->begun = true;
        *cycle = (struct cycle){.error = {error, error},
                                .setpoint = {sample->setpoint, sample->setpoint},
                                .position = {sample->position, sample->position}};
    }
    cycle->seconds += sample->step_s;
    cycle->position_area += sample->position * sample->step_s;
    cycle->short_of_heat_s += sample->short_of_heat ? sample->step_s : 0;
    extent_add(&cycle->error, error);
    extent_add(&cycle->setpoint, sample->setpoint);
    extent_add(&cycle->position, sample->position);
    return whole;
}

static void pause_trials(struct hunting *hunting, double least_s)
{
    hunting->outside_seconds = hunting->last.seconds;
    hunting->outside_swing = extent_size(hunting->last.error);
    hunting->pause_s = clamp(2 * hunting->pause_s, least_s, longest_pause_s);
    hunting->pause_left_s = hunting->pause_s;
    hunting_interrupt(hunting);
}

static bool has_come_back(const struct hunting *hunting)
{
    return is_alike(hunting->last.seconds, hunting->stopped_seconds);
}

/* Noise may fall quiet during a trial, and a source may stop cycling in a long one. So a ragged or slow swing must come
 * back at the full gain, and die away again. */
static enum hunting_verdict end_quiet_trial(struct hunting *hunting, const struct loop_sample *sample)
{
    const bool plain = hunting->regular >= CYCLES_NEEDED - 1 && hunting->last.seconds < sample->slow_period_s;
    const bool confirmed = plain || has_come_back(hunting);
    hunting->stopped_seconds = confirmed ? 0 : hunting->last.seconds;
    hunting->pause_left_s = 0;
    if (confirmed)
        hunting->pause_s = 0;
    hunting_interrupt(hunting);
    return confirmed ? HUNTING_CONFIRMED : HUNTING_UNDECIDED;
}

/* An oscillation both rises and falls within a period and a half. A drift does only one of these. */
static enum hunting_verdict follow_trial(struct hunting *hunting, const struct loop_sample *sample)
{
    const struct cycle *last = &hunting->last;
    const double swing = extent_size(last->error);
    hunting->trial_s += sample->step_s;
    hunting->smoothed = lag_toward(hunting->smoothed, sample->measured, sample->step_s, last->seconds / 20);
    if (hunting->trial_s < settling_periods * last->seconds) {
        hunting->seen = (struct extent){hunting->smoothed, hunting->smoothed};
        hunting->largest_rise = hunting->largest_fall = 0;
    }
    extent_add(&hunting->seen, hunting->smoothed);
    hunting->largest_rise = fmax(hunting->largest_rise, hunting->smoothed - hunting->seen.low);
    hunting->largest_fall = fmax(hunting->largest_fall, hunting->seen.high - hunting->smoothed);

    const bool swings_on = fmin(hunting->largest_rise, hunting->largest_fall) > died_away * swing;
    const bool strays = hunting->error > last->error.high + swing / 2 || hunting->error < last->error.low - swing / 2;
    if (swings_on || strays) {
        /* A tap may have spoilt the trial, or the one before it said otherwise. */
        const bool in_doubt = !swings_on || has_come_back(hunting);
        hunting->stopped_seconds = 0;
        pause_trials(hunting, in_doubt ? shortest_pause_s : first_pause_s);
        return HUNTING_UNDECIDED;
    }
    if (hunting->trial_s < settling_periods * last->seconds + fmax(watched_periods * last->seconds, least_watched_s))
        return HUNTING_UNDECIDED;
    return end_quiet_trial(hunting, sample);
}

enum hunting_verdict hunting_step(struct hunting *hunting, const struct loop_sample *sample)
{
    hunting->error = lag_toward(hunting->error, sample->error, sample->step_s, filter_s);
    if (hunting->on_trial)
        return follow_trial(hunting, sample);
    if (hunting->pause_left_s > 0)
        hunting->pause_left_s -= sample->step_s;
    if (!measure_cycle(hunting, sample) || is_known_as_outside(hunting))
        return HUNTING_UNDECIDED;
    if (hunting->alike < (has_come_back(hunting) ? CYCLES_NEEDED_AGAIN : CYCLES_NEEDED))
        return HUNTING_UNDECIDED;
    hunting->on_trial = true;
    hunting->trial_s = 0;
    hunting->smoothed = sample->measured;
    return HUNTING_SUSPECTED;
}

void hunting_give_up(struct hunting *hunting)
{
    pause_trials(hunting, longest_pause_s);
}

void hunting_interrupt(struct hunting *hunting)
{
    hunting->begun = hunting->on_trial = false;
    hunting->alike = 0;
}
