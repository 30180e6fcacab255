/* Hot-water priority: the heating gives way while a tank is cold with its valve wide open, but not for ever. */
#pragma once

#include "core/settings/settings.h"

struct priority_settings {
    int64_t priority_ms; /* the longest that it may last at a time; 0 for no priority */
};

struct priority {
    bool short_of_heat;
    int64_t lasted_ms;
    bool claimed;
};

void priority_read(struct priority_settings *settings, struct reader *reader, struct section *section);

/* `shortfall` is how far the water is under its setpoint; NaN while the loop is not in control. */
void priority_step(struct priority *state, const struct priority_settings *settings, double shortfall, double valve,
                   int step_ms);
