#include "loops/demand.h"

#include <strings.h>

static const struct setting keys[] = {
    SETTING("source", SETTING_TEXT, struct loop_demand, source_title, .fallback = ""),
    SETTING("source_boost", SETTING_NUMBERS, struct loop_demand, boost, .high = 40, .unit = "K"),
    {0},
};

void demand_read(struct loop *loop, struct reader *reader, point_id point, double usual_boost)
{
    settings_read(reader, loop->section, keys, &loop->demand);
    loop->demand.point = point;
    if (is_bad(loop->demand.boost))
        loop->demand.boost = usual_boost;
}

void demand_offer(struct loop *loop, point_id supply)
{
    loop->supply.offered = true;
    loop->supply.sensor = supply;
}

/* Reports a title that is no source's, and then returns NULL. */
static struct loop *find_source(struct loop *all, int count, struct reader *reader, const struct loop *asker,
                                const char *key, const char *title)
{
    for (struct loop *loop = all; loop < all + count; loop++) {
        if (strcasecmp(loop->section->title, title) != 0)
            continue;
        if (!loop->supply.offered)
            settings_error(reader, asker->section, key, "[%s] is not a source of heat", title);
        else if (loop->supply.cascade)
            settings_error(reader, asker->section, key, "[%s] is already commanded by [%s]", title,
                           loop->supply.cascade->section->title);
        else
            return loop;
        return NULL;
    }
    settings_error(reader, asker->section, key, "there is no section [%s]", title);
    return NULL;
}

/* Whether `loop` is `other`, or asks it for heat through any number of loops. The links made so far hold no circle. */
static bool draws_on(const struct loop *loop, const struct loop *other)
{
    if (!loop)
        return false;
    for (int i = 0; loop->members && i < loop->members->count; i++)
        if (draws_on(loop->members->loop[i], other))
            return true;
    return loop == other || draws_on(loop->demand.source, other);
}

static bool refuse_circle(struct reader *reader, const struct loop *asker, const char *key, const struct loop *source)
{
    if (!draws_on(source, asker))
        return false;
    settings_error(reader, asker->section, key, "[%s] would ask itself for heat", asker->section->title);
    return true;
}

static void join_members(struct loop *all, int count, struct reader *reader, struct loop *cascade)
{
    struct loop_members *members = cascade->members;
    for (int i = 0; i < members->count; i++) {
        struct loop *member = find_source(all, count, reader, cascade, "sources", members->title[i]);
        if (!member || refuse_circle(reader, cascade, "sources", member))
            continue;
        members->loop[i] = member;
        member->supply.cascade = cascade;
        member->supply.called_flow = members->called_flow[i];
        member->supply.called_stop = members->called_stop;
        member->supply.called_power = members->called_power;
    }
}

static void join_source(struct loop *all, int count, struct reader *reader, struct loop *consumer)
{
    struct loop *source = find_source(all, count, reader, consumer, "source", consumer->demand.source_title);
    if (!source || refuse_circle(reader, consumer, "source", source))
        return;
    consumer->demand.source = source;
    consumer->demand.next_consumer = source->supply.first_consumer;
    source->supply.first_consumer = consumer;
}

void demand_connect(struct loop *all, int count, struct reader *reader)
{
    for (int i = 0; i < count; i++)
        if (all[i].members)
            join_members(all, count, reader, &all[i]);
    /* Backwards, so that each list of consumers comes out in the order of listing. */
    for (int i = count - 1; i >= 0; i--)
        if (all[i].demand.source_title && *all[i].demand.source_title)
            join_source(all, count, reader, &all[i]);
}

double demand_highest(const struct loop *source, const struct image *image, double margin)
{
    if (source->supply.cascade)
        return image_value_or(image, source->supply.called_flow, 0);
    double highest = 0;
    for (const struct loop *consumer = source->supply.first_consumer; consumer;
         consumer = consumer->demand.next_consumer)
        highest = fmax(highest, image->value[consumer->demand.point]);
    return highest > 0 ? highest + margin : 0;
}

void demand_explain(const struct loop *source, struct branch at)
{
    const struct image *image = at.explanation->image;
    const double highest = demand_highest(source, image, 0);
    if (source->supply.cascade)
        explain_point(at, true, "called for", source->supply.called_flow);
    else if (!source->supply.first_consumer)
        explain(at, true, "no loop names [%s] as its source", source->section->title);
    for (const struct loop *consumer = source->supply.first_consumer; consumer;
         consumer = consumer->demand.next_consumer)
        explain_point(at, image->value[consumer->demand.point] >= highest, "demand", consumer->demand.point);
}

bool demand_explain_point(const struct loop *consumer, point_id point, struct branch at)
{
    const char *title = consumer->section->title;
    if (!point || point != consumer->demand.point)
        return false;
    const bool asks = at.explanation->image->value[point] > 0;
    const struct branch under =
        asks ? explain(at, true, "[%s] needs heat, and adds %g K to its aim", title, consumer->demand.boost)
             : explain(at, true, "[%s] needs no heat", title);
    const point_id reason = asks ? consumer->target : consumer->result;
    if (reason && reason != point)
        explain_point(under, true, "", reason);
    return true;
}
