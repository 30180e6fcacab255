/* Weather for the model building: an EPW file, a logger's CSV, or a made-up year. */
#pragma once

#include "core/problems.h"

enum { WEATHER_FILE_LIMIT = 32 * 1024 * 1024 };

enum quantity { WEATHER_TEMPERATURE, WEATHER_DIRECT, WEATHER_DIFFUSE, WEATHER_WIND, QUANTITIES };

struct observation {
    int64_t time_s;
    double value;
};

/* In order of time. What is missing is simply absent, and is bridged by a straight line. */
struct series {
    struct observation *items;
    size_t count;
};

struct weather {
    char name[80];
    struct series series[QUANTITIES];
    /* A yearly file serves any year. Its times count from 1 January, in its own standard time. */
    bool yearly;
    int64_t zone_s;
    bool daily;                 /* the last row stands for a whole day */
    double latitude, longitude; /* NaN when the file does not say */
};

/* °C, W/m² facing the sun, W/m² from the sky on the level, and m/s. What the file lacks is 0. */
struct conditions {
    double value[QUANTITIES];
};

/* A Central European year, the same on every run. */
void weather_invent(struct weather *weather, double latitude, double longitude);

/* W/m² facing the sun under a clear sky, by Meinel's rule. */
double weather_clear_beam(double elevation);

void weather_free(struct weather *weather);

bool weather_covers(const struct weather *weather, int64_t from_s, int64_t to_s, struct error *error);
struct conditions weather_at(const struct weather *weather, int64_t unix_s);

/* For the readers. */

enum { YEAR_S = 365 * DAY_S, LONG_GAP_S = 6 * 3600 };

void weather_add(struct weather *weather, enum quantity quantity, int64_t time_s, double value);

/* Seconds since 1 January of a year with no leap day. */
int64_t weather_year_time(int month, int day, int64_t second);
