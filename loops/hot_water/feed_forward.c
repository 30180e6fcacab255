#include "loops/hot_water/feed_forward.h"

enum { LAST = FEED_FORWARD_KNOTS - 1 };

static const double least_draw = 0.03; /* of the top flow */
static const double learning_s = 60;
static const double least_position = 0.05; /* keeps the ratio of two small positions within bounds */

bool feed_forward_is_draw(const struct feed_forward *table, double flow)
{
    return flow > least_draw * table->top;
}

static double place_of(const struct feed_forward *table, double flow)
{
    return feed_forward_is_draw(table, flow) && table->top > 0 ? LAST * sqrt(flow / table->top) : 0;
}

double feed_forward_position(const struct feed_forward *table, double flow)
{
    const double place = fmin(place_of(table, flow), 2 * LAST);
    const int knot = (int)fmin(place, LAST - 1);
    const double rise = table->position[knot + 1] - table->position[knot];
    return clamp(table->position[knot] + (place > LAST ? fmax(rise, 0) : rise) * (place - knot), 0, 1);
}

double feed_forward_move(const struct feed_forward *table, double integral, double from_flow, double to_flow)
{
    if (table->top <= 0)
        return integral;
    const double to = feed_forward_position(table, to_flow);
    if (feed_forward_is_draw(table, from_flow) != feed_forward_is_draw(table, to_flow))
        return to;
    const double ratio = (to + least_position) / (feed_forward_position(table, from_flow) + least_position);
    return clamp((integral + least_position) * ratio - least_position, 0, 1);
}

/* The first guess is a straight line from where the valve stands between draws. */
static void begin(struct feed_forward *table, double flow, double position)
{
    const double idle = fmin(table->position[0], position);
    table->top = flow;
    for (int knot = 1; knot <= LAST; knot++)
        table->position[knot] = idle + (position - idle) * knot * knot / (LAST * LAST);
}

static void stretch(struct feed_forward *table, double top, double position)
{
    const struct feed_forward was = *table;
    table->top = top;
    for (int knot = 1; knot < LAST; knot++)
        table->position[knot] = fmin(position, feed_forward_position(&was, top * knot * knot / (LAST * LAST)));
    table->position[LAST] = position;
}

/* Least mean squares on a piecewise linear table. */
void feed_forward_learn(struct feed_forward *table, double flow, double position, double step_s)
{
    if (flow > 4 * table->top)
        begin(table, flow, position);
    else if (flow > 1.1 * table->top)
        stretch(table, flow, position);
    const double place = fmin(place_of(table, flow), LAST);
    const double miss = position - feed_forward_position(table, flow);
    for (int knot = 0; knot <= LAST; knot++) {
        const double weight = fmax(0, 1 - fabs(place - knot));
        table->position[knot] = clamp(table->position[knot] + lag_toward(0, weight * miss, step_s, learning_s), 0, 1);
    }
    /* No draw takes as much heat as the largest: the meter has stuck, or its unit has changed. */
    if (table->top > 0 && table->position[0] > table->position[LAST])
        *table = (struct feed_forward){0};
}
