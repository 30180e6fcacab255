/* A valve moved by an open and a close relay, with no position feedback. */
#pragma once

#include "core/base.h"

enum motion { MOTION_CLOSE = -1, MOTION_STILL = 0, MOTION_OPEN = 1 };

struct valve_settings {
    int64_t travel_ms;         /* from shut to fully open */
    int64_t shortest_pulse_ms; /* smaller moves are saved up, to spare the relays */
    double smallest_move;      /* likewise, in % of the stroke, so that the motor does not follow a sensor's noise */
};

struct valve {
    double position; /* 0 to 1, estimated from running time */
    /* The true position lies between these. They drift apart, and an end stop brings them together. */
    double position_min, position_max;
    bool unknown;               /* the estimate rests on nothing, until an end stop has been reached */
    int64_t reference_after_ms; /* how long an unknown position may wait for its run to an end stop */
    double unaccounted;         /* strokes of time in which the relays were in doubt, since the last end stop */
    enum motion motion;         /* as commanded */
    int64_t running_ms;
    int64_t coast_ms; /* how long the motor ran on after it was last told to stop */
};

/* At a cold start the position is unknown too, but the first heat comes before the run to an end stop. */
void valve_init(struct valve *valve);

/* Takes the position to be unknown. */
void valve_forget(struct valve *valve);

/* Accounts for the time since the last scan, through which the motor really did as `motion` says. */
void valve_account(struct valve *valve, const struct valve_settings *settings, enum motion motion, int step_ms);

/* Allows for a time in which the motor may have run either way. */
void valve_doubt(struct valve *valve, const struct valve_settings *settings, int64_t doubt_ms);

/* The motion that brings the valve nearer to `wanted`. */
enum motion valve_choose(const struct valve *valve, const struct valve_settings *settings, double wanted);

/* Starts a motion. A motor that runs the other way first rests for a scan. */
void valve_move(struct valve *valve, enum motion motion);
