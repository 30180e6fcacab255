/* Heat is asked for through points. A consumer publishes the flow temperature that it needs, and its source serves the
 * highest. One loop may be both, as a buffer is. A consumer's row stands before its source's in the table of kinds. */
#pragma once

#include "loops/kind.h"

/* From a consumer's `read`: reads the keys `source` and `source_boost`. `point` is where it publishes its need.
 * `usual_boost` is the K that it loses on the way, as in a tank's coil. */
void demand_read(struct loop *loop, struct reader *reader, point_id point, double usual_boost);

/* From a source's `read`: lets the loop be named as a source. `supply` measures what it delivers, or is POINT_NONE. */
void demand_offer(struct loop *loop, point_id supply);

/* Joins each consumer to its source and each cascade to its members, before any kind's `connect`. */
void demand_connect(struct loop *all, int count, struct reader *reader);

/* Publishes the flow temperature that a consumer needs, with its boost. 0 or a bad value asks for nothing. */
static inline void demand_publish(const struct loop *loop, struct image *image, double flow)
{
    image->value[loop->demand.point] = flow > 0 ? flow + loop->demand.boost : 0;
}

/* What a source must deliver: its consumers' highest demand plus `margin`, or what its cascade calls for. 0 for none.
 */
double demand_highest(const struct loop *source, const struct image *image, double margin);

/* The sensor of the water that reaches a consumer, or POINT_NONE. */
static inline point_id demand_supply_sensor(const struct loop *consumer)
{
    return consumer->demand.source ? consumer->demand.source->supply.sensor : POINT_NONE;
}

/* Whether a consumer's source is known to be too cold for it to hold `flow` with its valve. */
static inline bool demand_is_unmet(const struct loop *consumer, const struct image *image, double flow)
{
    const point_id supply = demand_supply_sensor(consumer);
    return supply && supply != consumer->sensor && image->value[supply] < flow + 1;
}

/* Whether anything names this loop as its source or member. */
static inline bool demand_is_served_by(const struct loop *source)
{
    return source->supply.first_consumer || source->supply.cascade;
}

/* The switch of all loops of a kind does not stop one that is a source, since its consumers may be of another kind. */
static inline bool demand_loop_is_enabled(const struct loop *loop, const struct image *image)
{
    return is_on(image->value[loop->on]) && (is_on(image->value[loop->all_on]) || demand_is_served_by(loop));
}

/* Adds each demand on a source; the highest decides. */
void demand_explain(const struct loop *source, struct branch at);

/* Adds the reasons for a consumer's own demand point. Returns false for any other point. */
bool demand_explain_point(const struct loop *consumer, point_id point, struct branch at);
