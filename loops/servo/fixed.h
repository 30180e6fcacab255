/* What the loops with a fixed setpoint share: TUV and RED. */
#pragma once

#include "core/process/sensor.h"
#include "loops/servo/explain.h"

/* Such a kind's settings begin with these, and its state with a struct fixed_loop. */
struct fixed_settings {
    const char *name;
    bool on;
    bool valveless; /* set before fixed_read, by a kind that allows it */
    point_id sensor, setback;
    double setpoint;
    struct servo_settings servo;
};

struct fixed_loop {
    double setback;
    double wanted; /* the setpoint in force */
    struct servo servo;
};

/* The first point of each of the kind's families. */
struct fixed_points {
    int setpoint, on, all_on, valve;
};

extern const struct setting fixed_settings[];

/* `tuning` holds the keys whose defaults are the kind's. The setpoint is among them, or has been read. */
void fixed_read(struct loop *loop, struct reader *reader, const struct setting *tuning, struct fixed_points points);

/* Makes the sensor's plausible range that of water. */
void fixed_take_for_water(const struct loop *loop, struct reader *reader);

/* These serve as the kind's functions. */
void fixed_connect(struct loop *loop, struct reader *reader);
struct loop_view fixed_view(const struct loop *loop, const void *state, const struct image *image);

/* Works out the setpoint less the setback. Returns whether the loop is switched on. */
bool fixed_aim(const struct loop *loop, struct fixed_loop *state, const struct image *image);

/* Adds the setpoint and the setback under the setpoint in force. */
void fixed_explain_terms(const struct loop *loop, const struct fixed_loop *state, bool decide, struct branch under);

/* As loop_kind.explain. */
bool fixed_explain(const struct servo_subject *subject, point_id point, bool decides, struct branch at);
