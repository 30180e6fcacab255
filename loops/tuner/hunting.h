/* Tells a loop that hunts from one that something else swings, such as a source that cycles.
 *
 * An oscillation is found from the error between its zero crossings, after Hägglund, "A control-loop performance
 * monitor" (1995). From inside a closed loop the two causes look alike, so a trial at a low gain decides: only
 * hunting dies away in it. */
#pragma once

#include "loops/tuner/sample.h"

struct cycle {
    double seconds;
    struct extent error, setpoint, position;
    double position_area, short_of_heat_s;
};

enum hunting_verdict {
    HUNTING_UNDECIDED,
    HUNTING_SUSPECTED, /* the trial begins */
    HUNTING_CONFIRMED,
};

struct hunting {
    bool begun, positive;
    double error; /* filtered */
    struct cycle cycle, last;
    int alike;   /* like cycles in a row, less the odd ones */
    int regular; /* very like ones in a row */

    bool on_trial;
    double trial_s, smoothed, largest_rise, largest_fall;
    struct extent seen;
    double stopped_seconds; /* the period of a swing that died away in one trial, and awaits a second */

    /* The oscillation that the last trial did not stop. It is not tried again for a while. */
    double outside_seconds, outside_swing, pause_s, pause_left_s;
};

/* With a verdict, `last` is the cycle that it is about. */
enum hunting_verdict hunting_step(struct hunting *hunting, const struct loop_sample *sample);

/* For hunting that nothing more can be done about. It is not tried again for two days. */
void hunting_give_up(struct hunting *hunting);

/* Drops what was being measured, since the loop is not in control. */
void hunting_interrupt(struct hunting *hunting);
