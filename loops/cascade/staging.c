#include "loops/cascade/staging.h"

#include "loops/cascade/members.h"

#include <string.h>

enum {
    TREND_MS = 2 * MINUTE_MS,
    LOOK_AHEAD_MS = 10 * MINUTE_MS,
    SETTLE_MS = 6 * MINUTE_MS, /* between two stops for a header that is too warm */
    START_MS = 2 * MINUTE_MS,  /* from a call until its heat arrives */
    TRIAL_MS = HOUR_MS,        /* before one member fewer is tried, where their load is not known */
    TRIAL_DOUBLINGS = 3,       /* of that time, one for each trial that fails */
    HURRY = 3,                 /* the delay runs so much faster while the header is far too cold */
};

/* What the called members can give together. */
struct capacity {
    double most_kw, least_kw;
    double fixed_kw; /* of those that take no command of power */
    bool load_known; /* false if one holds the temperature by itself */
};

int cascade_called_count(const struct cascade *cascade)
{
    int count = 0;
    for (int place = 0; place < CASCADE_MEMBERS; place++)
        count += cascade->called[place];
    return count;
}

static void call(struct cascade *cascade, int place, bool called)
{
    if (place == NOBODY)
        return;
    cascade->called[place] = called;
    cascade->short_ms = cascade->spare_ms = 0;
}

static struct capacity capacity_of(const struct loop *loop, const struct cascade *cascade)
{
    struct capacity sum = {.load_known = true};
    for (int place = 0; place < loop->members->count; place++) {
        if (!cascade->called[place])
            continue;
        const double power = member_power_kw(loop, place), least = loop->members->loop[place]->supply.min_power;
        const bool modulates = least > 0 && least < 1;
        sum.most_kw += power;
        sum.least_kw += modulates ? least * power : power;
        sum.fixed_kw += modulates ? 0 : power;
        sum.load_known = sum.load_known && least > 0;
    }
    return sum;
}

static void replace_unready(const struct loop *loop, struct cascade *cascade, const struct image *image)
{
    for (int place = 0; place < loop->members->count; place++) {
        if (cascade->called[place] && cascade->member[place].too_hot)
            call(cascade, place, false);
        if (!cascade->called[place] || member_is_ready(loop, image, place))
            continue;
        call(cascade, place, false);
        call(cascade, member_to_start(loop, cascade, image), true);
    }
}

/* A first-rank member joins a running backup, which staging then stops. Equals change places by their hours, but a
 * smaller one only joins, since it may not suffice. */
static void rotate(const struct loop *loop, struct cascade *cascade, const struct image *image)
{
    const struct cascade_settings *settings = loop->settings;
    const int idle = member_to_start(loop, cascade, image), busy = member_to_stop(loop, cascade, image);
    if (idle == NOBODY || busy == NOBODY || !member_ranks_before(loop, image, idle, busy))
        return;
    if (!cascade->member[idle].running && cascade->member[idle].pause_left_ms > 0)
        return;
    const double lead_ms = (member_hours(loop, image, busy) - member_hours(loop, image, idle)) * HOUR_MS;
    if (settings->is_backup[idle] != settings->is_backup[busy]) {
        call(cascade, idle, true);
    } else if (!settings->rotation_ms || lead_ms >= (double)settings->rotation_ms) {
        call(cascade, idle, true);
        call(cascade, busy, member_power_kw(loop, idle) < member_power_kw(loop, busy));
    }
}

/* A PI law in kW. The integral stays within what the called members can give, so it never winds up. */
static double wanted_power_kw(const struct loop *loop, struct cascade *cascade, const struct scan *scan, double error)
{
    const struct cascade_settings *settings = loop->settings;
    const struct capacity running = capacity_of(loop, cascade);
    double installed_kw = 0;
    for (int place = 0; place < loop->members->count; place++)
        installed_kw += member_power_kw(loop, place);
    const double proportional = installed_kw * error / settings->band;
    if (cascade->integral_kw + proportional < running.most_kw)
        cascade->integral_kw += proportional * scan->step_ms / (double)settings->integral_time_ms;
    cascade->integral_kw = clamp(cascade->integral_kw, running.least_kw, running.most_kw);
    return cascade->integral_kw + proportional;
}

/* `error` is the aim less the header, and `coming` the same a little later, if the trend lasts. */
static void stage_up(const struct loop *loop, struct cascade *cascade, const struct scan *scan, double wanted_kw,
                     double error, double coming)
{
    const struct cascade_settings *settings = loop->settings;
    const int next = member_to_start(loop, cascade, scan->image);
    const bool loaded = wanted_kw >= capacity_of(loop, cascade).most_kw * settings->stage_up / 100;
    const bool cold = error > settings->hysteresis / 4 && coming > settings->hysteresis / 4;
    if (next == NOBODY || !loaded || !cold) {
        cascade->short_ms = (int64_t)fmax(0, (double)cascade->short_ms - scan->step_ms);
        return;
    }
    const bool first_backup =
        settings->is_backup[next] && !settings->is_backup[member_to_stop(loop, cascade, scan->image)];
    const bool hurry = !first_backup && coming > settings->hysteresis;
    cascade->short_ms += (int64_t)scan->step_ms * (hurry ? HURRY : 1);
    if (cascade->short_ms < (first_backup ? settings->backup_delay_ms : settings->stage_up_delay_ms))
        return;
    call(cascade, next, true);
    if (cascade->on_trial && cascade->failed_trials < TRIAL_DOUBLINGS)
        cascade->failed_trials++;
    cascade->on_trial = false;
}

/* The limit stays short of `max`, which would stop all members. A member's heat goes on arriving after its stop, so the
 * next one is given more time and more room. */
static bool is_too_warm(const struct cascade_settings *settings, struct cascade *cascade, double error, double coming)
{
    const double limit = fmin(settings->hysteresis, settings->max - settings->hysteresis / 4 - cascade->aim);
    if (-error <= limit) {
        cascade->stopped_at_excess = 0;
        return false;
    }
    if (cascade->stopped_at_excess <= 0)
        return -coming > limit;
    if (cascade->settle_left_ms > 0)
        return -error > cascade->stopped_at_excess + limit / 2;
    return -coming > limit + limit / 2;
}

static void stage_down(const struct loop *loop, struct cascade *cascade, const struct scan *scan, double wanted_kw,
                       double error, double coming)
{
    const struct cascade_settings *settings = loop->settings;
    const struct capacity running = capacity_of(loop, cascade);
    const int last = member_to_stop(loop, cascade, scan->image);
    const bool alone = cascade_called_count(cascade) == 1;
    const double share = settings->is_backup[last] ? settings->stage_up : settings->stage_down;
    const bool others_suffice = wanted_kw < (running.most_kw - member_power_kw(loop, last)) * share / 100;
    const bool spare = !alone && (running.load_known ? others_suffice : error < settings->hysteresis / 4);
    cascade->spare_ms = spare ? cascade->spare_ms + scan->step_ms : 0;
    const bool too_warm = is_too_warm(settings, cascade, error, coming);
    const int64_t trial_ms = (int64_t)TRIAL_MS << cascade->failed_trials;
    const bool long_spare = cascade->spare_ms > (running.load_known ? settings->stage_down_delay_ms : trial_ms);
    if (!too_warm && !long_spare)
        return;
    call(cascade, last, false);
    cascade->settle_left_ms = SETTLE_MS;
    cascade->stopped_at_excess = -error;
    if (cascade->on_trial)
        cascade->failed_trials = 0;
    cascade->on_trial = !running.load_known;
}

void staging_step(const struct loop *loop, struct cascade *cascade, const struct scan *scan, double header)
{
    const struct cascade_settings *settings = loop->settings;
    cascade->smoothed = lag_toward(cascade->smoothed, header, scan->step_ms, TREND_MS);
    const double error = cascade->aim - header;
    const double rise_per_ms = (header - cascade->smoothed) / TREND_MS;
    const double coming = error - rise_per_ms * LOOK_AHEAD_MS;
    if (cascade->settle_left_ms > 0)
        cascade->settle_left_ms -= scan->step_ms;
    replace_unready(loop, cascade, scan->image);
    rotate(loop, cascade, scan->image);
    const double error_at_arrival = fmax(error, error - rise_per_ms * START_MS);
    if (!cascade_called_count(cascade) && error > 0 && error_at_arrival > settings->hysteresis / 2)
        call(cascade, member_to_start(loop, cascade, scan->image), true);
    const double wanted_kw = wanted_power_kw(loop, cascade, scan, error);
    if (cascade_called_count(cascade)) {
        stage_up(loop, cascade, scan, wanted_kw, error, coming);
        stage_down(loop, cascade, scan, wanted_kw, error, coming);
    }
    const struct capacity running = capacity_of(loop, cascade);
    const double modulating_kw = running.most_kw - running.fixed_kw;
    if (modulating_kw > 0)
        cascade->power = clamp(100 * (wanted_kw - running.fixed_kw) / modulating_kw, 0, 100);
    else
        cascade->power = running.most_kw > 0 ? 100 : 0;
}

void staging_call_all(const struct loop *loop, struct cascade *cascade, const struct image *image)
{
    const struct cascade_settings *settings = loop->settings;
    memset(cascade->called, 0, sizeof cascade->called);
    const int first = member_to_start(loop, cascade, image);
    for (int place = 0; first != NOBODY && place < loop->members->count; place++)
        if (settings->is_backup[place] == settings->is_backup[first])
            call(cascade, place, member_is_ready(loop, image, place));
    cascade->power = BAD;
}

void staging_stop(struct cascade *cascade)
{
    for (int place = 0; place < CASCADE_MEMBERS; place++)
        call(cascade, place, false);
    cascade->integral_kw = cascade->power = 0;
    cascade->on_trial = false;
}
