/* Finds the table in a file: where its data begins, its separator, titles and time columns, and the zone above it. */
#pragma once

#include "core/readings/lines.h"
#include "core/readings/time_columns.h"
#include "core/readings/zone.h"

enum { LAYOUT_HEAD_LINES = 400 };

struct layout {
    int first_line;
    char separator;
    int fields; /* the most that a row may have where commas separate */
    struct time_columns time;
    struct zone zone;
    bool zone_stated;
    enum date_order order_above;   /* that a date above the table shows */
    struct row titles, subtitles;  /* the latter is the row of units, if there is one */
    char *head[LAYOUT_HEAD_LINES]; /* the lines above the data */
    int head_count;
    char *title_text, *subtitle_text;
};

/* Reads the start of the file, and reports to its problems. Free the layout whatever the result. */
bool layout_find(struct layout *layout, struct lines *lines);
void layout_free(struct layout *layout);

/* Whether a line holds nothing but separators, or rules off the titles. */
bool layout_is_blank(const char *line);

/* Whether a line is one of those above the data, as where files were joined. */
bool layout_is_heading(const struct layout *layout, const char *line);
