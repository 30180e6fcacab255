/* Which members of a cascade run, and at what power. */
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

struct cascade {
    enum cascade_mode mode;
    bool called[CASCADE_MEMBERS];
    int member_id[CASCADE_MEMBERS]; /* whom `called` is about, for a reload that reorders them */
    double aim;                     /* °C; 0 for none */
    double integral_kw;
    double power;    /* % of each modulating member; bad while they hold the temperature by themselves */
    double smoothed; /* header temperature, for its trend */
    int64_t short_ms, spare_ms, over_ms; /* for how long one member more, or one fewer, has been due */
    int64_t none_ready_ms;
    struct alarm no_source;
};

bool cascade_member_is_ready(const struct loop *cascade, const struct image *image, int place);
int cascade_called_count(const struct cascade *cascade);

/* One scan with a good header sensor and a demand. */
void staging_step(const struct loop *loop, struct cascade *cascade, const struct scan *scan, double header);

/* With no header sensor: calls every ready member of the first rank that has one. */
void staging_call_all(const struct loop *loop, struct cascade *cascade, const struct image *image);

void staging_stop(struct cascade *cascade);
