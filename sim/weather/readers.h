/* What the weather readers share. */
#pragma once

#include "sim/weather/weather.h"

enum { ROW_FIELDS = 64, YEAR_S = 365 * DAY_S, LONG_GAP_S = 6 * 3600 };

struct row {
    char *field[ROW_FIELDS];
    int count; /* without empty fields at the end */
};

/* Cuts a line into trimmed, unquoted fields. A separator of ' ' is any run of blanks. */
void row_split(struct row *row, char *line, char separator);

/* The separator that a line of data uses. */
char row_separator(const char *line);

void weather_add(struct weather *weather, enum quantity quantity, int64_t time_s, double value);

/* Seconds since 1 January of a year with no leap day. */
int64_t weather_year_time(int month, int day, int64_t second);

bool epw_parse(struct weather *weather, char *text, struct problems *problems);
bool csv_parse(struct weather *weather, char *text, const char *column, struct problems *problems);
