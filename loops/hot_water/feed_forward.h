/* The valve position that has held the setpoint at each flow of the taps, as it is learnt while the loop runs. */
#pragma once

#include "core/base.h"

enum { FEED_FORWARD_KNOTS = 5 };

struct feed_forward {
    double top; /* the largest flow that it has learnt from, in the meter's unit; 0 while it knows nothing */
    double position[FEED_FORWARD_KNOTS]; /* evenly spaced in the root of the flow, from no draw to `top` */
};

/* A meter's zero is never exact. */
bool feed_forward_is_draw(const struct feed_forward *table, double flow);

double feed_forward_position(const struct feed_forward *table, double flow);

/* The PID's integral, moved for a change of flow. */
double feed_forward_move(const struct feed_forward *table, double integral, double from_flow, double to_flow);

/* For a scan in which the flow is steady and `position` holds the setpoint. */
void feed_forward_learn(struct feed_forward *table, double flow, double position, double step_s);
