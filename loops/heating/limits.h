/* Lowers the flow while the return is too warm or the power too high, as a district-heating contract may demand. */
#pragma once

#include "core/process/explanation.h"
#include "core/process/scan.h"
#include "core/settings/settings.h"

struct limit_settings {
    point_id sensor;
    double max;
    point_id max_point; /* in place of `max` */
};

struct limits_settings {
    struct limit_settings return_water, power;
};

struct limit {
    double excess; /* smoothed, in kelvins of flow */
    double integral, cut;
};

struct limits {
    struct limit return_water, power;
};

void limits_read(struct limits_settings *settings, struct reader *reader, struct section *section);

/* Returns the kelvins to take off, at most `room_to_cut`. A bad sensor or limit limits nothing. */
double limits_step(struct limits *state, const struct limits_settings *settings, const struct scan *scan,
                   double room_to_cut);

void limits_explain(const struct limits *state, const struct limits_settings *settings, struct branch at);
