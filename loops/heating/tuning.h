/* Finds a better curve from a zone's past, by replaying that past under other curves. */
#pragma once

#include "core/error.h"
#include "loops/heating/curve.h"

/* Means of one hour. The record is usable if outdoor, flow and room are known. */
struct hour {
    double outdoor, flow, room;
    double comfort, setback;
    double sun;     /* share of the design load that the loop took off */
    int of_day;     /* the local hour */
    double pumping; /* share of the time */
};

struct tuning_task {
    const struct hour *hours;
    size_t count;
    struct curve curve;
    double min, max, heating_limit, outdoor_lag_h;
};

/* How the past would have gone under one fixed curve, with no room correction. */
struct replay {
    double heat; /* in hours of the present curve's design load */
    double cold_kh, mean_room, lowest_room;
};

struct tuning {
    int days;
    double coldest_day, mildest_day;
    double loss;   /* share of the design load that each kelvin of room takes */
    double mass_h; /* the building's time constant; a heavy one comes out too short, which errs toward comfort */
    struct replay recorded, present, proposed;
    struct curve curve;
};

/* Refuses, with the reason, when the hours cannot tell. */
bool tuning_propose(const struct tuning_task *task, struct tuning *tuning, struct error *error);
