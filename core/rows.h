/* One line of a table as a spreadsheet or a logger saves it. */
#pragma once

#include "core/base.h"

enum { ROW_FIELDS = 256 };

struct row {
    char *field[ROW_FIELDS];
    int count; /* without empty fields at the end */
};

/* Cuts a line into trimmed, unquoted fields. A separator of ' ' is any run of blanks. */
void row_split(struct row *row, char *line, char separator);

/* A field, or "" where the row has none. */
const char *row_cell(const struct row *row, int field);

/* The separator that a line of data uses. */
char row_separator(const char *line);
