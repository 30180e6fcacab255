/* A table of readings, as weather services, loggers and spreadsheets export it. Memory does not grow with its length.
 *
 *     struct readings *readings = readings_open(file, "no table", problems);
 *     ... set `wanted` on some of readings_series(readings, &count) ...
 *     for (struct table_reading reading; readings_next(readings, "a number", &reading);)
 *         ...
 *     readings_close(readings);
 */
#pragma once

#include "core/problems.h"

enum { READINGS_SENSOR_LIMIT = 1000, READINGS_ERROR_LIMIT = 10 };

/* One column; or, where rows name their sensor, one column of one sensor. */
struct reading_series {
    const char *sensor; /* or "" */
    size_t sensor_index;
    const char *title;    /* or "" */
    const char *subtitle; /* the cell under the title, or "" */
    int column;           /* from 1 */
    bool is_value;        /* titled "value", "state" or the like */
    bool has_numbers, begins_with_number;
    bool wanted; /* for the caller to set; other series are neither handed out nor checked */
};

struct table_reading {
    int line;
    size_t series;
    int64_t time_s;       /* a date alone is the station's midnight */
    double value;         /* NaN for a gap */
    bool is_switch;       /* on or off, as 1 or 0 */
    const char *unit;     /* such as "°C" or "kWh", from the cell, its row or its column; or "" */
    const char *text;     /* the cell, until the next call */
    int64_t other_pass_s; /* what else the time could mean in the repeated autumn hour; otherwise `time_s` */
    bool newest_first;    /* as the rows before it went */
};

/* Reads the file through, to find its layout and series. It must be seekable, and stays the caller's to close.
 * Returns NULL after reporting why; a file with no rows of times is reported as `not_a_table`. */
struct readings *readings_open(FILE *file, const char *not_a_table, struct problems *problems);
void readings_close(struct readings *readings);

struct reading_series *readings_series(struct readings *readings, size_t *count);
size_t readings_sensor_count(const struct readings *readings);
int readings_first_line(const struct readings *readings);

/* Whether times without an offset are taken as the station's because the file states no zone. */
bool readings_assume_zone(const struct readings *readings);

/* Whether a user's name fits a series: its sensor, title or column number, or several of these with blanks between. */
bool readings_answer_to(const struct readings *readings, size_t series, const char *name);

/* Hands out readings in the order of the file. A time or a value that cannot be read is reported and passed over;
 * `what` says what a value should have been, as in "a number". It gives up at READINGS_ERROR_LIMIT errors. */
bool readings_next(struct readings *readings, const char *what, struct table_reading *reading);

/* How many zeros the last reading's row has, in wanted columns or not. 0 if it has any other number. */
int readings_row_of_zeros(const struct readings *readings);
