/* One cell of a table as a value, and the units that cells and titles name. */
#pragma once

#include "core/base.h"

enum cell_kind { CELL_NUMBER, CELL_SWITCH, CELL_GAP, CELL_TEXT };

struct cell {
    enum cell_kind kind;
    double value;      /* 1 or 0 for on or off; NaN for a gap or a text */
    const char *unit;  /* or "" */
    char decimal_mark; /* only where thousands are marked too, as in 1.234,5 */
};

/* `decimal_mark` is the one that the column is known to use, or 0: then a lone point or comma is a decimal one. */
struct cell cell_read(const char *text, char decimal_mark);

/* The usual spelling of a unit, such as "°C" for "[deg C]"; or "" if the text is none. */
const char *cell_unit(const char *text);

/* The unit that a title mentions, or "". */
const char *cell_title_unit(const char *title);
