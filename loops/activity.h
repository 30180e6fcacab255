/* What a heating, hot-water or reduction loop is doing, as its state point shows it. */
#pragma once

#include "loops/servo/servo.h"

/* The numbers are published, and never change. */
enum activity {
    ACTIVITY_OFF = 0,
    ACTIVITY_HEATING = 1,
    ACTIVITY_SETBACK = 2,
    ACTIVITY_FROST = 3,
    ACTIVITY_LEGIONELLA = 4,
    ACTIVITY_FORCED = 5,
    ACTIVITY_SCREED = 6,
    ACTIVITY_SUMMER = 7,
    ACTIVITY_YIELDING = 8,
    ACTIVITY_STANDBY = 9,
    ACTIVITY_COLD_SOURCE = 10,
    ACTIVITY_TOO_HOT = 11,
    ACTIVITY_INTERLOCKED = 12,
    ACTIVITY_BY_HAND = 13,
    ACTIVITY_SENSOR_LOST = 14,
    ACTIVITY_OUTPUT_LOST = 15,
};

/* A fault or a hand outranks what the loop `intends`. */
enum activity activity_of(const struct servo *servo, enum activity intends);

/* A state point's value in a word or two. It is empty where the servo's mode says as much. */
const char *activity_name(double state);

/* Adds a line that says it in words. */
struct branch activity_explain(enum activity activity, const struct section *section, struct branch at);
