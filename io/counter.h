/* Turns the readings of a hardware counter into pulses, and tells a wrap from a module that has restarted. */
#pragma once

#include "core/base.h"

/* Start from zeros. */
struct counter {
    bool known;
    double count;     /* the last reading */
    int64_t quiet_ms; /* since then */
    bool interrupted; /* a poll has failed since then, or the reading is overdue */
    bool away;        /* its point has been bad since then */
    double window_pulses;
    int64_t window_ms;
    double rates[2]; /* pulses a millisecond, in the last two windows */
    /* A leap of the count, which proves false if the count comes back. */
    double before_leap, leap_pulses;
    int64_t leap_left_ms;
};

/* Call it once a scan, before that scan's readings. */
void counter_wait(struct counter *counter, int step_ms, int64_t period_ms, bool poll_failed);

/* Returns the pulses since the last reading; less than 0 to take a false leap back. `bits` is 0 for a count that never
 * wraps. */
double counter_take(struct counter *counter, int bits, double count);
