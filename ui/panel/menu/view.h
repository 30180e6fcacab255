/* All that the panel knows of the controller: one snapshot. */
#pragma once

#include "regulator/state.h"

enum { VIEW_ALARMS = 64, VIEW_RECENT = 40 };

struct view_alarm {
    char name[48], text[160], since[24];
    bool active, acknowledged;
};

/* An event, or a revision. */
struct view_record {
    int64_t id;
    struct civil time;
    char text[200];
};

struct view_loop {
    char state[24];
    double wanted, measured;
};

struct view {
    const struct plant *plant; /* NULL while the controller is away */
    int64_t now_ms;            /* the panel's own monotonic time */
    struct civil local;
    enum mode mode;
    enum access access;
    int64_t revision;
    int pin_wait_s;
    bool message_came[2]; /* on the first two servers, since the last snapshot */
    double value[POINT_COUNT];
    bool by_hand[PHYSICAL_END];
    struct view_loop loops[LOOPS_MOST]; /* by the loop's id */
    struct view_alarm alarms[VIEW_ALARMS];
    int alarm_count;
    struct view_record recent[VIEW_RECENT];
    int recent_count;
};
