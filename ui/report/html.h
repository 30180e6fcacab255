/* Writing one HTML page with its charts as inline SVG. Whatever comes from users goes through html_text. */
#pragma once

#include "core/number.h"

#include <stdio.h>

void html_text(FILE *out, const char *text);

/* <tag>escaped text</tag> */
PRINTF(3, 4) void html_element(FILE *out, const char *tag, const char *format, ...);

void html_begin(FILE *out, const char *title);
void html_end(FILE *out);

/* Opens a table with the titles "a|b|c"; a title that begins with > heads a column of numbers. */
void html_table(FILE *out, const char *titles);
void html_number_cell(FILE *out, double value, int decimals);

struct chart {
    FILE *out;
    double left, right, bottom, top;
    bool over_time; /* x is Unix seconds */
    bool drawing;
    int series;
};

/* Rounds the ranges and draws the axes. */
void chart_begin(struct chart *chart, const char *x_title, const char *y_title);
void chart_end(struct chart *chart);

/* Each series has its own colour and a place in the legend. A NaN breaks a line. */
void chart_line(struct chart *chart, const char *name);
void chart_line_to(struct chart *chart, double x, double y);
void chart_dots(struct chart *chart, const char *name);
void chart_dot(struct chart *chart, double x, double y);
void chart_bars(struct chart *chart, const char *name);
void chart_bar(struct chart *chart, double from_x, double to_x, double y);
