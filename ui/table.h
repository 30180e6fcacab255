/* Rows of text for a terminal or a CSV file. Whatever a cell holds stays text in both. */
#pragma once

#include "core/base.h"

#include <stdio.h>

/* `layout` has a letter for each column: l is aligned left, r right. */
struct table {
    const char *layout;
    char **cells;
    size_t count;
};

PRINTF(2, 3) void table_cell(struct table *table, const char *format, ...);

/* One cell for each part of "a|b|c". */
void table_titles(struct table *table, const char *titles);

/* A number with fixed decimals; "-" for NaN. */
void table_number(struct table *table, double value, int decimals);

/* These print to standard output and empty the table. */
void table_print(struct table *table);
void table_print_csv(struct table *table);

/* Likewise, to any file. */
void table_write_csv(struct table *table, FILE *out);

/* A line for the terminal, with control characters made harmless. */
PRINTF(1, 2) void print_line(const char *format, ...);
