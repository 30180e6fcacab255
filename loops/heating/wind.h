/* Wind cools a building beyond what the thermometer says. */
#pragma once

#include "core/process/explanation.h"
#include "core/process/scan.h"
#include "core/settings/settings.h"

struct wind_settings {
    point_id wind_sensor;
    double wind_influence; /* % more load for each m/s */
};

struct wind {
    double speed; /* smoothed */
    double extra; /* share of the load */
};

void wind_read(struct wind_settings *settings, struct reader *reader, struct section *section);
double wind_step(struct wind *state, const struct wind_settings *settings, const struct scan *scan);
void wind_explain(const struct wind *state, const struct wind_settings *settings, struct branch at);
