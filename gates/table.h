/* The lookup tables T1 to T4. */
#pragma once

#include "core/settings/settings.h"

enum { TABLE_POINTS = 32 };

struct table_points {
    double x[TABLE_POINTS], y[TABLE_POINTS];
    int count;
};

struct table_settings {
    struct table_points points;
    point_id input; /* if there is one, the T point follows it */
};

void table_read(struct table_settings *table, struct reader *reader, struct section *section);
double table_at(const struct table_settings *table, double x);
