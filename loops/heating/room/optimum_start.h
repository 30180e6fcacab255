/* Ends a setback early enough for the room to be warm when the schedule says so, and learns how long that takes. */
#pragma once

#include "core/process/explanation.h"
#include "core/process/scan.h"
#include "core/settings/settings.h"

struct optimum_start_settings {
    int64_t optimum_start_ms; /* the earliest it may begin; 0 for never */
};

struct optimum_start {
    double hours_per_kelvin; /* 0 until something has been learnt */
    bool early;              /* the setback has been ended */
    bool timing;             /* a warming-up is being measured */
    double deficit;
    int64_t warming_ms;
};

struct morning {
    int minutes_left;     /* of the setback; 0 if there is none, or its end is not known */
    double room, comfort; /* the room is NaN when it is not known, or the loop is off */
};

void optimum_start_read(struct optimum_start_settings *settings, struct reader *reader, struct section *section);

/* Returns true while the setback is to be ignored. */
bool optimum_start_step(struct optimum_start *state, const struct optimum_start_settings *settings,
                        const struct morning *morning, int step_ms);

void optimum_start_explain(const struct optimum_start *state, const struct optimum_start_settings *settings,
                           struct branch at);
