/* What the weather readers share. */
#pragma once

#include "core/rows.h"
#include "sim/weather/weather.h"

enum { YEAR_S = 365 * DAY_S, LONG_GAP_S = 6 * 3600 };

void weather_add(struct weather *weather, enum quantity quantity, int64_t time_s, double value);

/* Seconds since 1 January of a year with no leap day. */
int64_t weather_year_time(int month, int day, int64_t second);

bool epw_parse(struct weather *weather, char *text, struct problems *problems);
bool csv_parse(struct weather *weather, char *text, const char *column, struct problems *problems);
