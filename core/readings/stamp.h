/* A time stamp in the forms that services, loggers and spreadsheets write. */
#pragma once

#include "core/clock.h"

enum date_order { ORDER_UNKNOWN, ORDER_DAY_FIRST, ORDER_MONTH_FIRST };

enum stamp_form {
    STAMP_TEXT,   /* 2026-01-15 06:00, 15. ledna 2026, 1/15/26 6:00 AM */
    STAMP_DIGITS, /* 20260115, with 2, 4 or 6 more for the time */
    STAMP_UNIX,   /* seconds or milliseconds */
    STAMP_SERIAL, /* a spreadsheet's days since 30 December 1899 */
};

struct stamp {
    struct civil civil;
    bool has_clock, has_offset;
    int offset_s;
    bool short_year;
    bool needs_order;      /* it is like 01/02/2026 */
    enum date_order order; /* what a number above 12 shows */
};

/* Reads a whole text. With an unknown order, a date that could be either is read day first. */
bool stamp_read(const char *text, enum stamp_form form, enum date_order order, struct stamp *stamp);

/* A whole number as its digits alone, from 2,026,011,506 or 2026011506.0. Any other text stays as it is. */
struct label stamp_plain_number(const char *text);

/* Adds the time of day from a cell of its own: 6:00, 6.00, 0600, 6 or, beside a serial, 0.25. */
bool stamp_read_clock(const char *text, enum stamp_form form, struct stamp *stamp);

/* Whether the fields are a day of the calendar and a time of day. 24:00 is one. */
bool stamp_is_valid(const struct stamp *stamp);

/* The order that some date within a line shows. */
enum date_order stamp_find_order(const char *line);
