#include "loops/cascade/staging.h"

#include <string.h>

enum {
    NOBODY = -1,
    TREND_MS = 2 * MINUTE_MS,
    LOOK_AHEAD_MS = 10 * MINUTE_MS,
    OVER_MS = 2 * MINUTE_MS, /* between two stops for a header that is too warm */
    TRIAL_MS = HOUR_MS,      /* before one member fewer is tried, where their load is not known */
    HURRY = 3,               /* the delay runs so much faster while the header is far too cold */
};

/* What the called members can give together. */
struct capacity {
    double most_kw, least_kw;
    double fixed_kw; /* of those that take no command of power */
    bool load_known; /* false if one holds the temperature by itself */
};

bool cascade_member_is_ready(const struct loop *cascade, const struct image *image, int place)
{
    return is_on(image_value_or(image, cascade->members->loop[place]->supply.ready, 1));
}

int cascade_called_count(const struct cascade *cascade)
{
    int count = 0;
    for (int place = 0; place < CASCADE_MEMBERS; place++)
        count += cascade->called[place];
    return count;
}

static double hours_of(const struct loop *loop, const struct image *image, int place)
{
    return image_value_or(image, loop->members->loop[place]->supply.hours, BAD);
}

/* A source that states no power counts as an average one. */
static double power_of(const struct loop *loop, int place)
{
    const double stated = loop->members->loop[place]->supply.power_kw;
    return stated > 0 ? stated : 100;
}

static bool ranks_before(const struct loop *loop, const struct image *image, int place, int other)
{
    const struct cascade_settings *settings = loop->settings;
    if (settings->is_backup[place] != settings->is_backup[other])
        return settings->is_backup[other];
    const double lead = hours_of(loop, image, other) - hours_of(loop, image, place);
    if (settings->rotation_ms && islessgreater(lead, 0))
        return lead > 0;
    return place < other;
}

static int next_to_start(const struct loop *loop, const struct cascade *cascade, const struct image *image)
{
    int best = NOBODY;
    for (int place = 0; place < loop->members->count; place++) {
        if (cascade->called[place] || !cascade_member_is_ready(loop, image, place))
            continue;
        if (best == NOBODY || ranks_before(loop, image, place, best))
            best = place;
    }
    return best;
}

static int next_to_stop(const struct loop *loop, const struct cascade *cascade, const struct image *image)
{
    int worst = NOBODY;
    for (int place = 0; place < loop->members->count; place++)
        if (cascade->called[place] && (worst == NOBODY || ranks_before(loop, image, worst, place)))
            worst = place;
    return worst;
}

static void call(struct cascade *cascade, int place, bool called)
{
    if (place == NOBODY)
        return;
    cascade->called[place] = called;
    cascade->short_ms = cascade->spare_ms = cascade->over_ms = 0;
}

static struct capacity capacity_of(const struct loop *loop, const struct cascade *cascade)
{
    struct capacity sum = {.load_known = true};
    for (int place = 0; place < loop->members->count; place++) {
        if (!cascade->called[place])
            continue;
        const double power = power_of(loop, place), least = loop->members->loop[place]->supply.min_power;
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
        if (!cascade->called[place] || cascade_member_is_ready(loop, image, place))
            continue;
        call(cascade, place, false);
        call(cascade, next_to_start(loop, cascade, image), true);
    }
}

/* A first-rank member joins a running backup, which staging then stops. Equals change places by their hours. */
static void rotate(const struct loop *loop, struct cascade *cascade, const struct image *image)
{
    const struct cascade_settings *settings = loop->settings;
    const int idle = next_to_start(loop, cascade, image), busy = next_to_stop(loop, cascade, image);
    if (idle == NOBODY || busy == NOBODY || !ranks_before(loop, image, idle, busy))
        return;
    const double lead_ms = (hours_of(loop, image, busy) - hours_of(loop, image, idle)) * HOUR_MS;
    if (settings->is_backup[idle] != settings->is_backup[busy]) {
        call(cascade, idle, true);
    } else if (!settings->rotation_ms || lead_ms >= (double)settings->rotation_ms) {
        call(cascade, idle, true);
        call(cascade, busy, false);
    }
}

/* A PI law in kW. The integral stays within what the called members can give, so it never winds up. */
static double wanted_power_kw(const struct loop *loop, struct cascade *cascade, const struct scan *scan, double error)
{
    const struct cascade_settings *settings = loop->settings;
    const struct capacity running = capacity_of(loop, cascade);
    double installed_kw = 0;
    for (int place = 0; place < loop->members->count; place++)
        installed_kw += power_of(loop, place);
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
    const int next = next_to_start(loop, cascade, scan->image);
    const bool loaded = wanted_kw >= capacity_of(loop, cascade).most_kw * settings->stage_up / 100;
    const bool cold = error > settings->hysteresis / 4 && coming > settings->hysteresis / 4;
    if (next == NOBODY || !loaded || !cold) {
        cascade->short_ms = (int64_t)fmax(0, (double)cascade->short_ms - scan->step_ms);
        return;
    }
    const bool first_backup =
        settings->is_backup[next] && !settings->is_backup[next_to_stop(loop, cascade, scan->image)];
    const bool hurry = !first_backup && coming > settings->hysteresis;
    cascade->short_ms += (int64_t)scan->step_ms * (hurry ? HURRY : 1);
    if (cascade->short_ms >= (first_backup ? settings->backup_delay_ms : settings->stage_up_delay_ms))
        call(cascade, next, true);
}

static void stage_down(const struct loop *loop, struct cascade *cascade, const struct scan *scan, double wanted_kw,
                       double error)
{
    const struct cascade_settings *settings = loop->settings;
    const struct capacity running = capacity_of(loop, cascade);
    const int last = next_to_stop(loop, cascade, scan->image);
    const bool alone = cascade_called_count(cascade) == 1;
    const double share = settings->is_backup[last] ? settings->stage_up : settings->stage_down;
    const bool others_suffice = wanted_kw < (running.most_kw - power_of(loop, last)) * share / 100;
    const bool spare = !alone && (running.load_known ? others_suffice : error < settings->hysteresis / 4);
    cascade->spare_ms = spare ? cascade->spare_ms + scan->step_ms : 0;
    cascade->over_ms = -error > settings->hysteresis ? cascade->over_ms + scan->step_ms : 0;
    const bool too_warm = cascade->over_ms > (alone ? 0 : OVER_MS);
    const bool long_spare = cascade->spare_ms > (running.load_known ? settings->stage_down_delay_ms : TRIAL_MS);
    if (too_warm || long_spare)
        call(cascade, last, false);
}

void staging_step(const struct loop *loop, struct cascade *cascade, const struct scan *scan, double header)
{
    const struct cascade_settings *settings = loop->settings;
    cascade->smoothed = lag_toward(cascade->smoothed, header, scan->step_ms, TREND_MS);
    const double error = cascade->aim - header;
    const double coming = error - (header - cascade->smoothed) * LOOK_AHEAD_MS / TREND_MS;
    replace_unready(loop, cascade, scan->image);
    rotate(loop, cascade, scan->image);
    if (!cascade_called_count(cascade) && error > settings->hysteresis / 2)
        call(cascade, next_to_start(loop, cascade, scan->image), true);
    const double wanted_kw = wanted_power_kw(loop, cascade, scan, error);
    if (cascade_called_count(cascade)) {
        stage_up(loop, cascade, scan, wanted_kw, error, coming);
        stage_down(loop, cascade, scan, wanted_kw, error);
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
    const int first = next_to_start(loop, cascade, image);
    for (int place = 0; first != NOBODY && place < loop->members->count; place++)
        if (settings->is_backup[place] == settings->is_backup[first])
            call(cascade, place, cascade_member_is_ready(loop, image, place));
    cascade->power = BAD;
}

void staging_stop(struct cascade *cascade)
{
    for (int place = 0; place < CASCADE_MEMBERS; place++)
        call(cascade, place, false);
    cascade->integral_kw = cascade->power = 0;
}
