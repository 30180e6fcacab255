/* The outdoor temperature that a loop goes by: its sensor's, or a stand-in while that is bad. */
#pragma once

#include "core/explanation.h"
#include "core/retention.h"
#include "core/sensor.h"

struct outdoor_settings {
    point_id sensor;
    double fallback; /* NaN to estimate it */
    double latitude;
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

void outdoor_retain(struct outdoor *state, const struct retention *kept);

/* Adds the sensor, and what stands in for it. */
void outdoor_explain(const struct outdoor *state, const struct outdoor_settings *settings, struct branch at);
