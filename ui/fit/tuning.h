/* Finds a better curve from a zone's past, by replaying that past under other curves. */
#pragma once

#include "ui/fit/fit.h"

/* Means of one hour. The record is usable if outdoor, flow and room are known. */
struct hour {
    double outdoor, flow, room;
    double comfort, setback;
    double sun;     /* share of the design load that the loop took off */
    double pumping; /* share of the time */
};

struct tuning_task {
    const struct zone_log *log; /* of the same days, for the fit */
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
    struct replay recorded, present, proposed;
    struct curve curve;
};

/* Refuses, with the reason, when the hours cannot tell. */
bool tuning_propose(const struct tuning_task *task, struct tuning *tuning, struct error *error);
