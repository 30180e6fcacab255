/* Which of a loop's points the diagnosis reads, and what sort of loop it is. */
#pragma once

#include "loops/heating/room/sensors.h"
#include "regulator/plant/plant.h"

enum signal {
    SIGNAL_FLOW, /* the loop's own sensor: of a tank, its water */
    SIGNAL_WANTED,
    SIGNAL_VALVE,
    SIGNAL_OUTDOOR,
    SIGNAL_ROOM_SENSOR,                              /* the first of them */
    SIGNAL_ROOM = SIGNAL_ROOM_SENSOR + ROOM_SENSORS, /* all of them, by the loop's room_method */
    SIGNAL_ROOM_WANTED,
    SIGNAL_RETURN,
    SIGNAL_SUPPLY,
    SIGNAL_PUMP,
    SIGNAL_SETBACK,
    SIGNAL_ACTIVITY,
    SIGNAL_POWER,   /* kW */
    SIGNAL_RELAY,   /* of a burner, a compressor or a make-up valve */
    SIGNAL_COUNTER, /* its starts, or its minutes of filling */
    SIGNALS,
};

enum subject {
    SUBJECT_ZONE = 1,      /* an ÚT loop that heats rooms */
    SUBJECT_EXCHANGER = 2, /* one that serves other loops */
    SUBJECT_TANK = 4,
    SUBJECT_INSTANT = 8, /* hot water with no tank */
    SUBJECT_GENERATOR = 16,
    SUBJECT_MAKEUP = 32,
    SUBJECT_OTHER = 64,
    SUBJECTS_HEATING = SUBJECT_ZONE | SUBJECT_EXCHANGER,
    SUBJECTS_ALL = 127,
};

static inline bool signal_is_room_sensor(enum signal signal)
{
    return signal >= SIGNAL_ROOM_SENSOR && signal < SIGNAL_ROOM;
}

enum subject signals_subject(const struct loop *loop);

void signals_choose(const struct loop *loop, point_id point[SIGNALS]);

/* What serves on a day when the first choice is not recorded. */
point_id signals_second_choice(const struct loop *loop, enum signal signal);

int signals_zones(const struct plant *plant);
