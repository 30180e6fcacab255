/* Heat and weather by day and by heating season, for the report and the web page. */
#pragma once

#include "core/json.h"
#include "ui/history/archive.h"

/* The Czech convention: a day counts when its mean is under this. */
#define HEATING_DAY_BELOW 13.0

/* Anything but the times may be NaN. */
struct energy_day {
    int64_t from_s, to_s;
    double outdoor, degree_days;
    double heat_kwh, hot_water_kwh; /* the second is part of the first */
    bool whole;                     /* both the weather and the heat are known for nearly all of it */
};

enum heat_basis { HEAT_UNKNOWN, HEAT_METERED, HEAT_FROM_POWER };
enum hot_water_basis { HOT_WATER_UNKNOWN, HOT_WATER_ABSENT, HOT_WATER_METERED, HOT_WATER_FROM_WARM_DAYS };

/* A season runs from 1 September. Its sums are of the whole days. */
struct season {
    int year; /* in which it begins */
    int days;
    double degree_days, heat_kwh, hot_water_kwh;
    double kwh_per_degree_day; /* of heating days, less hot water where that is known */
};

struct energy {
    double room; /* from which degree-days count */
    enum heat_basis heat_basis;
    enum hot_water_basis hot_water_basis;
    struct energy_day *days;                /* they reach back to the last season's beginning, where the history does */
    size_t count, first;                    /* `first` is the day of the archive's start */
    struct season this_season, last_season; /* the last, only as far into its year as this one has come */
};

/* Of a power sensor's unit, which is kW unless stated. NaN if it is none that is known. */
double kilowatts_per(const char *unit);

/* The year in which the season of a moment has begun. */
int season_of(int64_t unix_s);

/* False if the plant has no heating loop, or the archive no time. */
bool energy_gather(struct energy *energy, const struct archive *archive);
void energy_free(struct energy *energy);

/* The share by which this season has needed more heat for a degree-day than the last. NaN if that cannot be told. */
double energy_change(const struct energy *energy);

cJSON *energy_json(const struct energy *energy);
