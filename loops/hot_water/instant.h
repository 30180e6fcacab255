/* Water that a plate exchanger heats as it is drawn, with no tank. */
#pragma once

#include "loops/hot_water/fast_pid.h"
#include "loops/hot_water/feed_forward.h"
#include "loops/servo/fixed.h"

struct instant_settings {
    bool storage;                     /* false for an instantaneous loop */
    point_id flow_switch, flow_meter; /* of the water that is drawn; at most one of them */
    bool as_stated;                   /* the file states `gain`, `integral_time` or self_tuning = no */
};

/* Why the valve is kept shut. */
enum instant_rest {
    INSTANT_AWAKE,
    INSTANT_NO_DRAW,  /* by the switch or the meter */
    INSTANT_STANDING, /* the sensor did not answer the valve */
};

struct instant {
    struct fast_pid pid;
    struct feed_forward table;
    point_id learnt_from;     /* the switch or meter */
    bool has_flow, has_water; /* the values below are good */
    double flow, usual_flow;  /* of the last scan, and lagged */
    double usual_water;       /* the measured value, lagged */
    bool unsignalled;         /* water has moved while the switch or meter told of no draw */
    bool may_stand;           /* nothing has shown that water moves since it was last warm enough */
    double probed_from;       /* its temperature when the valve reached its open end */
    enum instant_rest rest;
    int64_t settled_ms, probed_ms, rested_ms, unlogged_ms;
    double logged[FAST_PID_ZONES];
};

/* What is learnt, as rows of the retained fields of a state that has a member `instant`. */
#define INSTANT_RETAINED(owner)                                                                                        \
    RETAINED_NUMBER(owner, instant.pid.doublings[0], "gain0", -FAST_PID_MOST_DOUBLINGS, FAST_PID_MOST_DOUBLINGS),      \
        RETAINED_NUMBER(owner, instant.pid.doublings[1], "gain1", -FAST_PID_MOST_DOUBLINGS, FAST_PID_MOST_DOUBLINGS),  \
        RETAINED_NUMBER(owner, instant.pid.doublings[2], "gain2", -FAST_PID_MOST_DOUBLINGS, FAST_PID_MOST_DOUBLINGS),  \
        RETAINED_NUMBER(owner, instant.pid.reset_doublings, "reset", 0, FAST_PID_MOST_DOUBLINGS),                      \
        RETAINED_NUMBER(owner, instant.table.top, "top_flow", 0, ABSURD),                                              \
        RETAINED_NUMBER(owner, instant.table.position[0], "draw0", 0, 1),                                              \
        RETAINED_NUMBER(owner, instant.table.position[1], "draw1", 0, 1),                                              \
        RETAINED_NUMBER(owner, instant.table.position[2], "draw2", 0, 1),                                              \
        RETAINED_NUMBER(owner, instant.table.position[3], "draw3", 0, 1),                                              \
        RETAINED_NUMBER(owner, instant.table.position[4], "draw4", 0, 1)

/* The defaults of a loop with no tank, for fixed_read. */
extern const struct setting instant_tuning[];

/* Before fixed_read, since `storage` decides the defaults of the tuning. */
void instant_read(struct instant_settings *settings, struct reader *reader, struct section *section);

/* After it, for a loop with no tank. */
void instant_complete(struct instant_settings *settings, struct servo_settings *servo, struct reader *reader,
                      const struct section *section);

/* In place of servo_step. `keep_warm` tells that the water needs heat even while none is drawn. */
void instant_step(struct instant *state, const struct instant_settings *settings, const struct loop *loop,
                  struct servo *servo, const struct scan *scan, const struct demand *demand, bool keep_warm);

/* After a reload. What was learnt from another switch or meter is dropped. */
void instant_carry_over(struct instant *state, const struct instant_settings *settings);

void instant_explain(const struct instant *state, const struct instant_settings *settings, const struct servo *servo,
                     struct branch at);
