/* Begins a setback early, by as long as the room keeps its warmth, and learns how long that is. */
#pragma once

#include "core/process/explanation.h"
#include "core/process/scan.h"
#include "core/settings/settings.h"

struct optimum_stop_settings {
    int64_t optimum_stop_ms; /* the earliest it may begin; 0 for never */
};

struct optimum_stop {
    double kelvin_hours; /* the time that a room keeps its warmth, times its excess over outdoors; 0 until learnt */
    bool early;          /* the setback has been begun */
    bool given_up;       /* for today, as the room cooled too fast */
    bool was_heating, timing;
    double first_room, first_excess;
    int64_t cooling_ms;
};

struct evening {
    int minutes_left; /* until a setback begins; 0 if none is near */
    bool set_back;
    double room, comfort, outdoor; /* the room is NaN when it is not known, or the loop is off */
    double latest;                 /* the room, not smoothed */
};

void optimum_stop_read(struct optimum_stop_settings *settings, struct reader *reader, struct section *section);

/* Returns true while the coming setback is to hold already. */
bool optimum_stop_step(struct optimum_stop *state, const struct optimum_stop_settings *settings,
                       const struct evening *evening, int step_ms);

void optimum_stop_explain(const struct optimum_stop *state, struct branch at);
