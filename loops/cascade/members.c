#include "loops/cascade/members.h"

#include "loops/boiler/boiler.h"
#include "loops/heat_pump/heat_pump.h"

bool member_is_ready(const struct loop *loop, const struct image *image, int place)
{
    return is_on(image_value_or(image, loop->members->loop[place]->supply.ready, 1));
}

double member_hours(const struct loop *loop, const struct image *image, int place)
{
    return image_value_or(image, loop->members->loop[place]->supply.hours, BAD);
}

/* A source that states no power counts as an average one. */
double member_power_kw(const struct loop *loop, int place)
{
    const double stated = loop->members->loop[place]->supply.power_kw;
    return stated > 0 ? stated : 100;
}

bool member_ranks_before(const struct loop *loop, const struct image *image, int place, int other)
{
    const struct cascade_settings *settings = loop->settings;
    if (settings->is_backup[place] != settings->is_backup[other])
        return settings->is_backup[other];
    const double lead = member_hours(loop, image, other) - member_hours(loop, image, place);
    if (settings->rotation_ms && islessgreater(lead, 0))
        return lead > 0;
    return place < other;
}

void members_follow(const struct loop *loop, struct cascade *cascade, const struct scan *scan, double header)
{
    for (int place = 0; place < loop->members->count; place++) {
        const struct loop *source = loop->members->loop[place];
        struct cascade_member *member = &cascade->member[place];
        if (source->kind != &boiler_kind && source->kind != &heat_pump_kind)
            continue;
        const struct generator_settings *limits = source->settings;
        member->running = is_on(scan->image->value[source->result]);
        if (member->running)
            member->pause_left_ms = limits->min_off_ms;
        else if (member->pause_left_ms > 0)
            member->pause_left_ms -= scan->step_ms;
        member->too_hot = header >= limits->max - (member->too_hot ? limits->hysteresis : 0);
    }
}

/* One that still runs saves a start, and one that pauses would keep the header waiting. */
static bool starts_before(const struct loop *loop, const struct cascade *cascade, const struct image *image, int place,
                          int other)
{
    const struct cascade_settings *settings = loop->settings;
    const struct cascade_member *one = &cascade->member[place], *another = &cascade->member[other];
    if (!settings->rotation_ms || settings->is_backup[place] != settings->is_backup[other])
        return member_ranks_before(loop, image, place, other);
    if (one->running != another->running)
        return one->running;
    if ((one->pause_left_ms > 0) != (another->pause_left_ms > 0))
        return another->pause_left_ms > 0;
    return member_ranks_before(loop, image, place, other);
}

int member_to_start(const struct loop *loop, const struct cascade *cascade, const struct image *image)
{
    int best = NOBODY;
    for (int place = 0; place < loop->members->count; place++) {
        if (cascade->called[place] || cascade->member[place].too_hot || !member_is_ready(loop, image, place))
            continue;
        if (best == NOBODY || starts_before(loop, cascade, image, place, best))
            best = place;
    }
    return best;
}

int member_to_stop(const struct loop *loop, const struct cascade *cascade, const struct image *image)
{
    int worst = NOBODY;
    for (int place = 0; place < loop->members->count; place++)
        if (cascade->called[place] && (worst == NOBODY || member_ranks_before(loop, image, worst, place)))
            worst = place;
    return worst;
}
