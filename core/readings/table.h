/* Walks the rows of a table whose layout is known, and passes over what is no data. */
#pragma once

#include "core/readings/layout.h"

struct table {
    struct layout layout;
    struct row row;
    bool timed; /* the row's time could be read, and is in `stamp` */
    struct stamp stamp;
    int second_table; /* the line at which another table ended the walk, or 0 */
    struct lines lines;
};

void table_rewind(struct table *table);

/* Steps over empty lines, comments, repeated titles and totals. */
bool table_next(struct table *table);
