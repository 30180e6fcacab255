#include "loops/tuner/tuner.h"

/* Closer together where a valve is nearly shut, since its slope changes fastest there. */
static const double positions[TUNER_POSITIONS] = {0.04, 0.12, 0.25, 0.5, 0.85};

static const double gain_octaves_min = -5, gain_octaves_max = 2, integral_octaves_max = 3;
static const double least_change = 0.05; /* octaves */
static const double trial_share = 0.2;
static const double share_of_ultimate = 1 / 3.2;      /* Tyreus and Luyben's, for PI */
static const double integral_per_period = 0.4;        /* at least; it matters behind a long pipe */
static const double sluggish = 4, brisk = 2.5;        /* residence time over integral time */
static const double rest_after_hunting_s = 3 * DAY_S; /* so that the two rules do not undo each other */
static const double forgetting_minutes = 120 * 24 * 60;
static const double strong_valve = 0.6; /* of the default gain */
static const double band_per_move = 0.13, widest_band = 4;

static const struct setting tuner_settings[] = {
    FLAG(struct tuner_settings, self_tuning, .fallback = "yes"),
    {0},
};

void tuner_read(struct tuner_settings *settings, struct reader *reader, struct section *section, point_id point)
{
    settings_read(reader, section, tuner_settings, settings);
    if (section_entry(section, "gain") || section_entry(section, "integral_time")) {
        if (settings->self_tuning && section_entry(section, "self_tuning"))
            settings_error(reader, section, "self_tuning", "a loop that states gain or integral_time keeps them");
        settings->self_tuning = false;
    }
    settings->keeps_dead_band = section_entry(section, "dead_band") != NULL;
    settings->keeps_smallest_move = section_entry(section, "smallest_move") != NULL;
    settings->title = section->title;
    settings->point = point;
}

static double octaves_at(const struct tuner *tuner, double position)
{
    int upper = 1;
    while (upper < TUNER_POSITIONS - 1 && position > positions[upper])
        upper++;
    const double share = clamp((position - positions[upper - 1]) / (positions[upper] - positions[upper - 1]), 0, 1);
    return tuner->gain_octaves[upper - 1] * (1 - share) + tuner->gain_octaves[upper] * share;
}

static double power_of_two(double octaves)
{
    return octaves == 0 ? 1 : exp2(octaves);
}

/* The gain at which the loop is just stable, as the relay method estimates it from a limit cycle. */
static double ultimate_gain(const struct cycle *cycle)
{
    return 100 * extent_size(cycle->position) / extent_size(cycle->error);
}

void tuner_choose(struct tuner *tuner, const struct tuner_settings *settings, const struct tuning_values *stated,
                  double position)
{
    struct tuning_values *values = &tuner->in_force;
    const double factor = power_of_two(octaves_at(tuner, position));
    *values = *stated;
    values->gain *= factor;
    values->integral_s *= power_of_two(tuner->integral_octaves);
    /* A strong valve needs finer moves. Where its motor cannot make them, the band must cover one move's effect. */
    if (factor < 1 && !settings->keeps_smallest_move)
        values->smallest_move *= factor;
    if (factor < 1 && !settings->keeps_dead_band)
        values->dead_band = clamp(band_per_move * fmax(values->smallest_move, stated->finest_move) / values->gain,
                                  stated->dead_band, stated->dead_band * fmin(widest_band, 1 / factor));
    if (tuner->hunting.on_trial) {
        values->gain = trial_share * fmin(values->gain, ultimate_gain(&tuner->hunting.last));
        values->smallest_move *= settings->keeps_smallest_move ? 1 : trial_share;
    }
}

double tuner_take_up_slack(struct tuner *tuner, const struct tuning_values *stated, const struct loop_sample *sample,
                           double wanted)
{
    const struct tuning_values *values = &tuner->in_force;
    /* Only in a strong valve does one move show in the measurement. */
    if (values->gain > strong_valve * stated->gain || tuner->hunting.on_trial) {
        tuner->slack.measuring = false;
        return wanted;
    }
    return slack_step(&tuner->slack, sample, wanted, fmax(values->smallest_move, values->finest_move) * 0.01,
                      1.5 * values->integral_s);
}

/* How many of the tuner's positions lie between one of them and a range of the valve. */
static int distance_from(int index, struct extent range)
{
    int between = 0;
    for (int i = 0; i < TUNER_POSITIONS; i++)
        between += (i > index && positions[i] < range.low) || (i < index && positions[i] > range.high);
    return between;
}

/* A valve that is too strong here is likely to be so nearby, so the gain there follows part of the way. */
static void lower_gain(struct tuner *tuner, struct extent range, double octaves)
{
    for (int i = 0; i < TUNER_POSITIONS; i++) {
        const double ceiling = octaves < 0 ? octaves / (1 + distance_from(i, range)) : octaves;
        tuner->gain_octaves[i] = fmax(gain_octaves_min, fmin(tuner->gain_octaves[i], ceiling));
    }
}

static void answer_hunting(struct tuner *tuner, const struct tuner_settings *settings,
                           const struct tuning_values *stated, struct events *events)
{
    const struct cycle *cycle = &tuner->hunting.last;
    const double position = cycle->position_area / cycle->seconds, before = octaves_at(tuner, position);
    const double gain = stated->gain * exp2(before);
    double share = clamp(share_of_ultimate * ultimate_gain(cycle) / gain, 0.125, 0.5);
    const double integral_s = tuner->in_force.integral_s, integral_before = tuner->integral_octaves;
    /* So slow a swing is the integral's. In a tank, a much lower gain would make it worse. */
    if (cycle->seconds > 2 * M_PI * integral_s && tuner->integral_octaves < integral_octaves_max)
        share = 0.9;
    tuner->integral_octaves += clamp(log2(integral_per_period * cycle->seconds / integral_s), 0, 1);
    tuner->integral_octaves = fmin(tuner->integral_octaves, integral_octaves_max);
    tuner->slack.size /= 2; /* too much of it may have been the cause */
    lower_gain(tuner, cycle->position, before + log2(share));
    tuner->rest_s = rest_after_hunting_s;
    if (octaves_at(tuner, position) > before - least_change &&
        tuner->integral_octaves < integral_before + least_change) {
        hunting_give_up(&tuner->hunting);
        event_log(
            events, EVENT_LOOP, settings->point, "",
            "%s: hunting by %.1f every %.0f s near %.0f %% open; self-tuning is at its limit, with a gain of %.2f",
            settings->title, extent_size(cycle->error), cycle->seconds, 100 * position, gain);
        return;
    }
    event_log(events, EVENT_LOOP, settings->point, "",
              "%s: hunting by %.1f every %.0f s near %.0f %% open; self-tuning lowers the gain from %.2f to %.2f, "
              "with an integral time of %.0f s",
              settings->title, extent_size(cycle->error), cycle->seconds, 100 * position, gain,
              stated->gain * exp2(octaves_at(tuner, position)), stated->integral_s * exp2(tuner->integral_octaves));
}

static void answer_response(struct tuner *tuner, const struct tuner_settings *settings,
                            const struct tuning_values *stated, double position, double residence_s,
                            struct events *events)
{
    const double slowness = residence_s / tuner->in_force.integral_s, before = octaves_at(tuner, position);
    const bool was_sluggish = tuner->was_sluggish;
    tuner->was_sluggish = slowness >= sluggish;
    if (!was_sluggish || !tuner->was_sluggish || tuner->rest_s > 0 || before > gain_octaves_max - 0.1)
        return;
    const double octaves = fmin(before + log2(fmin(slowness / brisk, 2)), gain_octaves_max);
    for (int i = 0; i < TUNER_POSITIONS; i++)
        if (!distance_from(i, (struct extent){position, position}))
            tuner->gain_octaves[i] = fmin(tuner->gain_octaves[i] + octaves - before, gain_octaves_max);
    event_log(events, EVENT_LOOP, settings->point, "",
              "%s: sluggish, taking %.0f s near %.0f %% open; self-tuning raises the gain from %.2f to %.2f",
              settings->title, residence_s, 100 * position, stated->gain * exp2(before),
              stated->gain * exp2(octaves_at(tuner, position)));
}

/* Plants change with the season, and a rare false lesson must not add up over ten years. */
static void forget_slowly(struct tuner *tuner)
{
    for (int i = 0; i < TUNER_POSITIONS; i++)
        tuner->gain_octaves[i] *= 1 - 1 / forgetting_minutes;
    tuner->integral_octaves *= 1 - 1 / forgetting_minutes;
    tuner->rest_s = fmax(0, tuner->rest_s - 60);
}

double tuner_learn(struct tuner *tuner, const struct tuner_settings *settings, const struct tuning_values *stated,
                   const struct loop_sample *sample, const struct scan *scan)
{
    const struct cycle *cycle = &tuner->hunting.last;
    const enum hunting_verdict verdict = hunting_step(&tuner->hunting, sample);
    if (scan->new_minute)
        forget_slowly(tuner);
    if (verdict == HUNTING_CONFIRMED)
        answer_hunting(tuner, settings, stated, scan->events);
    if (tuner->hunting.on_trial) {
        tuner->response.primed = false;
        return verdict == HUNTING_SUSPECTED ? cycle->position_area / cycle->seconds : BAD;
    }
    /* An error that a widened band allows is not a slow answer. */
    struct loop_sample banded = *sample;
    if (tuner->in_force.dead_band > banded.noise)
        banded.noise = tuner->in_force.dead_band;
    const double residence_s = response_step(&tuner->response, &banded);
    if (residence_s > 0)
        answer_response(tuner, settings, stated, sample->position, residence_s, scan->events);
    return BAD;
}

void tuner_interrupt(struct tuner *tuner)
{
    hunting_interrupt(&tuner->hunting);
    tuner->response.primed = tuner->slack.measuring = false;
}

/* Most loops learn nothing, and their zeros are not worth a line each. */
static void keep_learnt(const struct retention *kept, const char *field, double *number, double low, double high)
{
    if (!kept->out || *number != 0)
        keep_number(kept, field, number, low, high);
}

void tuner_retain(struct tuner *tuner, const struct retention *kept)
{
    static const char *const names[TUNER_POSITIONS] = {"gain1", "gain2", "gain3", "gain4", "gain5"};
    for (int i = 0; i < TUNER_POSITIONS; i++)
        keep_learnt(kept, names[i], &tuner->gain_octaves[i], gain_octaves_min, gain_octaves_max);
    keep_learnt(kept, "integral_time", &tuner->integral_octaves, 0, integral_octaves_max);
    keep_learnt(kept, "slack", &tuner->slack.size, 0, SLACK_LARGEST);
    keep_learnt(kept, "tuner_rest", &tuner->rest_s, 0, rest_after_hunting_s);
}

void tuner_explain(const struct tuner *tuner, const struct tuner_settings *settings, double stated_gain,
                   struct branch at)
{
    const struct tuning_values *values = &tuner->in_force;
    double gains[TUNER_POSITIONS];
    bool learnt = tuner->integral_octaves > 0.01;
    if (!settings->self_tuning)
        return;
    for (int i = 0; i < TUNER_POSITIONS; i++) {
        gains[i] = stated_gain * exp2(tuner->gain_octaves[i]);
        learnt |= fabs(tuner->gain_octaves[i]) > 0.01;
    }
    if (tuner->hunting.on_trial)
        explain(at, true, "it tries a gain of %.2f for a while, to see whether its swing is its own", values->gain);
    else if (tuner->hunting.pause_left_s > 0)
        explain(at, false, "a swing every %.0f s is left alone for now, as a lower gain was no cure for it",
                tuner->hunting.outside_seconds);
    if (!learnt) {
        explain(at, false, "self-tuning has changed nothing");
        return;
    }
    explain(explain(at, true,
                    "self-tuning has learnt a gain of %.2f here, an integral time of %.0f s and a dead band of %.2f",
                    values->gain, values->integral_s, values->dead_band),
            false, "the gain is %.2f, %.2f, %.2f, %.2f and %.2f at 4, 12, 25, 50 and 85 %% open", gains[0], gains[1],
            gains[2], gains[3], gains[4]);
    if (tuner->slack.size > 0.002)
        explain(at, false, "self-tuning has found a backlash of %.1f %% in the valve", 100 * tuner->slack.size);
}
