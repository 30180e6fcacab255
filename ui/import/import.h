/* Puts a log into a history, in two steps. The file is first read whole into a temporary table, which sorts it on the
 * disk; only a file with no error is then copied into the state folder. */
#pragma once

#include "core/readings/readings.h"
#include "db/database.h"
#include "regulator/plant/plant.h"

enum { FAULT_MARKS_MOST = 16 };

/* What else the reading's row holds. */
enum zeros { ZEROS_NONE, ZEROS_SEVERAL_TEMPERATURES, ZEROS_WHOLE_ROW };

struct import_column {
    size_t series;
    char title[128];
    point_id point;
    const struct point_info *info;
    bool binary, temperature;
    const char *converted_from; /* a unit, or NULL */
    bool unit_warned;
    int64_t added, bad; /* the second are among the first */
    int64_t present, differing, recorded, repeated;
    int64_t gaps, first_s, last_s;
};

struct import {
    const struct plant *plant;
    struct problems problems;       /* of the log */
    double marks[FAULT_MARKS_MOST]; /* the user's own fault values */
    size_t mark_count;
    struct import_column *columns;
    size_t column_count;
    char **unused; /* the titles of the other columns */
    size_t unused_count;
    bool zone_assumed;
    int64_t rows, readings;
    sqlite3 *sorted; /* reading(place, time, value, zeros), where `place` is that in `columns` */
    int64_t id;      /* of the import in the history; 0 if it added nothing */
    bool plant_stored;
};

/* Finds the columns that TITLE=POINT choices name, and those that are titled as points. Errors go to `problems`. */
bool import_choose_columns(struct import *import, struct readings *readings, const char *const *choices, size_t count);

/* Fills `sorted`. Errors go to `problems`. */
bool import_sort(struct import *import, struct readings *readings);

/* Copies `sorted` into the folder's history. */
bool import_store(struct import *import, const char *folder, struct error *error);

/* Takes an import out again, and gives the number of its readings. */
bool import_remove(const char *folder, int64_t id, int64_t *readings, struct error *error);

/* Whether a value is a logger's mark for a fault. `last_good` is the column's reading before it, or NaN. */
bool import_is_fault(const struct import *import, const struct import_column *column, double value, enum zeros zeros,
                     double last_good);

/* Whether one of a column's readings, which are in order, is far too large to be one of them. */
bool import_is_spike(const double *values, size_t count, size_t index);

void import_print(const struct import *import, const char *folder);
void import_print_json(const struct import *import);
