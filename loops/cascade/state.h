/* What a cascade remembers between scans. */
#pragma once

#include "loops/cascade/cascade.h"

/* In order of rank. */
enum cascade_mode {
    CASCADE_STARTING,
    CASCADE_INTERLOCKED,
    CASCADE_SWITCHED_OFF,
    CASCADE_TOO_HOT,
    CASCADE_NO_DEMAND,
    CASCADE_SENSOR_LOST,
    CASCADE_CONTROL,
};

struct cascade_member {
    int id; /* of its loop, for a reload that reorders them */
    bool running;
    bool too_hot;          /* the header is past its own `max` */
    int64_t pause_left_ms; /* of its `min_off` */
};

struct cascade {
    enum cascade_mode mode;
    bool called[CASCADE_MEMBERS];
    struct cascade_member member[CASCADE_MEMBERS];
    double aim; /* °C; 0 for none */
    double integral_kw;
    double power;               /* % of each modulating member; bad while they hold the temperature by themselves */
    double smoothed;            /* header temperature, for its trend */
    int64_t short_ms, spare_ms; /* for how long one member more, or one fewer, has been due */
    int64_t settle_left_ms;     /* until the header shows what the last stop has done */
    double stopped_at_excess;   /* K over the aim at the last stop, while the header stays too warm */
    bool on_trial;              /* a member has been stopped to see whether the others suffice */
    int failed_trials;          /* in a row */
    int64_t none_ready_ms, header_bad_ms;
    struct alarm no_source;
};
