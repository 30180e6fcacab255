/* Room-sensor correction: asks the curve for a warmer or cooler room than is wanted, until the real one is right. */
#pragma once

#include "core/process/explanation.h"
#include "core/process/scan.h"
#include "core/settings/settings.h"

struct room_settings {
    point_id room_sensor;
    double room_influence; /* K of correction for each K of error */
    double room_band;      /* how far under the setpoint the room may lie */
    int64_t room_integral_time_ms;
};

struct room_correction {
    bool known;
    double smoothed;
    double proportional, integral;
};

/* Whether the loop can still give less heat, and more. */
struct headroom {
    bool less, more;
};

void room_read(struct room_settings *settings, struct reader *reader, struct section *section);

/* Returns kelvins to add to the wanted room. While the sensor is bad, what was learnt fades away within a day or so. */
double room_step(struct room_correction *state, const struct room_settings *settings, const struct scan *scan,
                 double wanted, struct headroom headroom);

void room_explain(const struct room_correction *state, const struct room_settings *settings, struct branch at);
