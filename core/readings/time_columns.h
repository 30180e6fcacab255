/* Which cells of a row hold its time. */
#pragma once

#include "core/readings/stamp.h"
#include "core/readings/words.h"
#include "core/rows.h"

enum { NO_COLUMN = -1 };

struct time_columns {
    enum stamp_form form;
    enum date_order order;
    int first, span;       /* neighbouring cells that are read as one text; none if the date is split */
    int part[TITLE_ROLES]; /* the columns from TITLE_YEAR to TITLE_SECOND; the hour's may hold a whole time of day */
    int first_day;         /* where a row is a month: the column titled 1., which the other days follow */
    bool titled;           /* the titles name the time */
};

/* Finds them from one row of data. `titles` may have no cells. */
bool time_columns_find(struct time_columns *columns, const struct row *row, const struct row *titles);

bool time_columns_read(const struct time_columns *columns, const struct row *row, struct stamp *stamp);
bool time_columns_include(const struct time_columns *columns, int column);

/* The row's time as it is written. */
struct label time_columns_text(const struct time_columns *columns, const struct row *row);
