/* A plot in plain characters, for any terminal. */
#pragma once

#include "core/number.h"

struct plot {
    int width, height; /* of the area inside the axes */
    double left, right, bottom, top;
    char *cells; /* row by row from the top */
};

/* The marks that tell series apart. */
extern const char plot_marks[];

/* Widens a range to round numbers. Returns the step between them. NaN and empty ranges become usable ones. */
double plot_round_range(double *low, double *high, int steps);

/* Columns for a plot that, with its axis, fills the terminal. */
int plot_usual_width(void);

void plot_init(struct plot *plot, int width, int height, double left, double right, double bottom, double top);
void plot_free(struct plot *plot);

/* What is NaN or outside is left out. */
void plot_mark(struct plot *plot, double x, double y, char mark);

/* Marks a column from one height to another. */
void plot_bar(struct plot *plot, double x, double from_y, double to_y, char mark);

/* The middle of a column, and of a row. */
double plot_x(const struct plot *plot, int column);
double plot_y(const struct plot *plot, int row);

/* Prints it with its axes. `label` names a place on the x axis; NULL gives the number. */
void plot_print(const struct plot *plot, struct label (*label)(double x));
