/* Learns a valve's backlash from moves that had no effect, and takes it up at once when the valve reverses. */
#pragma once

#include "loops/tuner/sample.h"

struct slack {
    double size; /* of the stroke */
    bool opening;
    bool measuring;
    double turned_at, error_then; /* position and error at the last reversal */
    double last_position, still_s;
    double idle_travel; /* since then, with no effect seen */
};

/* Returns where the motor must go for the valve to be at `wanted`. `step` is its smallest move, of the stroke.
 * A move that shows no effect in `patience_s` has had none. */
double slack_step(struct slack *slack, const struct loop_sample *sample, double wanted, double step, double patience_s);

#define SLACK_LARGEST 0.08
