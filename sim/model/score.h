/* How well a circuit was controlled, judged by what really happened in it. */
#pragma once

#include "core/base.h"

enum { SCORE_HOURS = 24 };

struct score {
    /* Of the room or the water, while it is wanted. The sums are over seconds. */
    double cold_kh, warm_kh;
    double lowest, highest, mean_sum, error_sum, ideal_error_sum, judged_s;
    double coldest; /* at any time */

    double strokes;
    int64_t moves, reversals;
    int64_t both_ways; /* scans with both relays closed */
    int direction;     /* of the last move */

    double flow_square_sum, flow_s; /* of the flow's error */
    double draw_s, good_draw_s, draw_peak;

    int side; /* of its aim, on which the flow last was */
    int64_t reversals_at_swing;
    int hour, swings[SCORE_HOURS]; /* a ring */
};

void score_init(struct score *score);

/* The motor runs in `direction`, 1 or −1, having stood or run the other way. */
void score_start(struct score *score, int direction);

void score_comfort(struct score *score, double found, double setpoint, double step_s);

static inline void score_flow(struct score *score, double error, double step_s)
{
    score->flow_square_sum += error * error * step_s;
    score->flow_s += step_s;
}

/* A tap is open. */
void score_draw(struct score *score, double water, double aim, double step_s);

/* Counts a swing when the flow crosses its aim, from beyond 1 K to beyond 1 K, and the valve has reversed since the
 * last. `excused` is what the supply's own cycle would do to the flow through a still valve. */
void score_swing(struct score *score, double error, double excused);

/* Tells the hour of the run. A new one forgets the swings of a day before. */
void score_follow_hour(struct score *score, int64_t hour);

int score_last_day_swings(const struct score *score);
