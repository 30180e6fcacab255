/* The outdoor temperature that a loop goes by: its sensor's, or an estimate while that is bad. */
#pragma once

#include "core/process/explanation.h"
#include "core/process/retention.h"
#include "core/process/sensor.h"

struct outdoor_settings {
    point_id sensor;
    double fallback; /* NaN to estimate it */
};

enum outdoor_source { OUTDOOR_UNKNOWN, OUTDOOR_MEASURED, OUTDOOR_FALLBACK, OUTDOOR_ESTIMATED };

struct outdoor {
    enum outdoor_source source;
    double value;
    double recent, daily; /* means of the good readings */
    int64_t measured_s;   /* wall time of the last one; 0 for never */
    /* Of an estimate: */
    bool outdated;  /* no reading of the last day is behind it */
    bool midsummer; /* it is one of the year's nine warmest weeks */
    double usual;   /* for the date and the latitude */
};

/* While the sensor is awaited, nothing changes. */
void outdoor_step(struct outdoor *state, const struct outdoor_settings *settings, const struct scan *scan);

/* Rows for the retained fields of a state that has a struct outdoor named `weather`. */
#define OUTDOOR_RETAINED(owner)                                                                                        \
    RETAINED_NUMBER(owner, weather.recent, "outdoor_recent", -100, 100),                                               \
        RETAINED_NUMBER(owner, weather.daily, "outdoor_daily", -100, 100),                                             \
        RETAINED_COUNT(owner, weather.measured_s, "outdoor_measured")

/* Adds the sensor, and what stands in for it. */
void outdoor_explain(const struct outdoor *state, const struct outdoor_settings *settings, struct branch at);
