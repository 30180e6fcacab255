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
    double least, most;
    enum motion motion;
    int64_t running_ms;
};

/* Takes the true position to be unknown, so that the next call for an end runs a whole stroke. */
void valve_forget(struct valve *valve);

/* Accounts for the time since the last scan, through which the motor did as `motion` says. */
void valve_account(struct valve *valve, const struct valve_settings *settings, int step_ms);

/* The motion that brings the valve nearer to `wanted`. */
enum motion valve_choose(const struct valve *valve, const struct valve_settings *settings, double wanted);

/* Starts a motion. A motor that runs the other way first rests for a scan. */
void valve_move(struct valve *valve, enum motion motion);
