/* A burner, or a compressor: it starts after a delay, has a least power, and stops at its own thermostat. */
#pragma once

#include "core/base.h"

struct burner_settings {
    int64_t purge_ms;      /* from the call to the flame */
    double min_modulation; /* % */
    double limit;          /* °C, of its own thermostat */
};

struct burner {
    double purged_s;
    bool too_hot;
    bool purging;
    double fire; /* 0 to 1 of its power */
    int64_t starts;
    double running_s;
};

/* `wanted` is 0 to 1, and counts only while it is `called`. */
void burner_step(struct burner *burner, const struct burner_settings *settings, bool called, double wanted,
                 double water, double step_s);

/* Heat over the gross calorific value of natural gas. */
double burner_efficiency(bool condensing, double return_water);
