/* Keeps a zone from freezing, whether or not its loop is on. It heats only for sensors that are good. */
#pragma once

#include "core/process/explanation.h"
#include "core/process/scan.h"
#include "core/settings/settings.h"

struct frost_settings {
    bool frost_protection;
    double frost_room, frost_flow;
};

struct frost {
    bool heating;
    int64_t heating_ms;
    bool stirring; /* the pump runs, so that the flow sensor sees the water of the far pipes */
    int64_t still_ms;
};

/* NaN for what is bad or absent. */
struct frost_readings {
    double outdoor, flow, room;
    double estimate; /* of the day's outdoor temperature, while that sensor is bad */
    bool running;    /* the loop has its pump on anyway */
};

void frost_read(struct frost_settings *settings, struct reader *reader, struct section *section);
void frost_step(struct frost *state, const struct frost_settings *settings, const struct frost_readings *readings,
                int step_ms);
void frost_explain(const struct frost *state, const struct frost_settings *settings, struct branch at);
