/* A loop with a fixed setpoint: TUV for hot water or any other use, RED for pressure reduction. */
#pragma once

#include "loops/hot_water/legionella.h"
#include "loops/hot_water/priority.h"
#include "loops/servo/servo.h"

enum pid_loop_kind { LOOP_HOT_WATER, LOOP_REDUCTION };

struct pid_loop_settings {
    enum pid_loop_kind kind;
    int index;
    const struct section *section;
    const char *name;
    bool on;
    point_id sensor, setback;
    double setpoint;
    double frost_water; /* NaN for no frost protection */
    struct legionella_settings legionella;
    struct priority_settings priority;
    struct servo_settings servo;
    /* Its own points, such as TUP1, TUV_ON1, REGTUV and TUV_VALVE1. */
    point_id setpoint_point, on_point, all_on_point, valve_point;
};

struct pid_loop {
    double setback;
    double wanted; /* the setpoint in force */
    bool frost;
    struct legionella legionella;
    struct priority priority;
    struct servo servo;
};

void pid_loop_read(struct pid_loop_settings *settings, struct reader *reader, struct section *section,
                   enum pid_loop_kind kind, int index);
void pid_loop_step(struct pid_loop *loop, const struct pid_loop_settings *settings, const struct scan *scan);

bool pid_loop_is_enabled(const struct pid_loop_settings *settings, const struct image *image);

/* Adds the terms of the setpoint in force. */
void pid_loop_explain(const struct pid_loop *loop, const struct pid_loop_settings *settings, struct branch at);
