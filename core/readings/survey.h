/* What only the whole of a table can tell: how its dates are meant, and which columns name a sensor. */
#pragma once

#include "core/readings/table.h"

enum { SENSOR_COLUMNS = 4 };

struct survey {
    int last_line; /* with a time; what follows is a footer */
    bool daily;    /* no row has a time of day */
    bool offsets;  /* some row has its own offset from UTC */
    int width;
    int sensor_columns[SENSOR_COLUMNS], sensor_column_count;
    char decimal_marks[ROW_FIELDS]; /* of columns that may mark thousands */
};

/* Reads the table through and completes its time columns. Fails, with a problem, where it is ambiguous. */
bool survey_table(struct survey *survey, struct table *table);
