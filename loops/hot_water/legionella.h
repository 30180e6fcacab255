/* Heats the water once a week to a temperature that kills legionella, and holds it there. */
#pragma once

#include "core/process/explanation.h"
#include "core/process/scan.h"
#include "core/settings/settings.h"

struct legionella_settings {
    int legionella; /* minute of the week from Monday's midnight, plus 1; 0 for never */
    double legionella_setpoint;
    int64_t legionella_hold_ms;
};

struct legionella {
    bool active;
    int64_t began_s; /* wall time of the last cycle */
    int64_t running_ms, held_ms;
};

void legionella_read(struct legionella_settings *settings, struct reader *reader, struct section *section);

/* `water` is NaN while the loop is off or its sensor bad. `point` is the one that its events are about. */
bool legionella_step(struct legionella *state, const struct legionella_settings *settings, const struct scan *scan,
                     double water, point_id point);

void legionella_explain(const struct legionella *state, const struct legionella_settings *settings, struct branch at);
