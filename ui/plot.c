#include "ui/plot.h"

#include "core/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { AXIS_WIDTH = 10 };

const char plot_marks[] = "*o+x#@%=";

double plot_round_range(double *low, double *high, int steps)
{
    if (!isfinite(*low) || !isfinite(*high))
        *low = *high = 0;
    if (*high - *low <= 1e-9 * fmax(1, fabs(*high))) {
        const double margin = fmax(1, fabs(*high) * 1e-6);
        *low -= margin;
        *high += margin;
    }
    const double rough = (*high - *low) / steps, decade = pow(10, floor(log10(rough)));
    const double step = decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : rough > decade ? 2 : 1);
    *low = floor(*low / step) * step;
    *high = ceil(*high / step) * step;
    return step;
}

int plot_usual_width(void)
{
    struct winsize size = {0};
    ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
    return (int)clamp(size.ws_col ? size.ws_col : 80, 40, 200) - AXIS_WIDTH - 1;
}

void plot_init(struct plot *plot, int width, int height, double left, double right, double bottom, double top)
{
    const size_t size = (size_t)width * (size_t)height;
    *plot = (struct plot){width, height, left, right, bottom, top, memset(allocate(size, 1), ' ', size)};
}

void plot_free(struct plot *plot)
{
    free(plot->cells);
}

void plot_bar(struct plot *plot, double x, double from_y, double to_y, char mark)
{
    const double column = (x - plot->left) / (plot->right - plot->left) * plot->width;
    const double rows_per_unit = (plot->height - 1) / (plot->top - plot->bottom);
    if (!(column >= 0 && column <= plot->width) || isunordered(from_y, to_y))
        return;
    const double first = round((plot->top - fmax(from_y, to_y)) * rows_per_unit),
                 last = round((plot->top - fmin(from_y, to_y)) * rows_per_unit);
    for (int row = (int)clamp(first, 0, plot->height); row <= last && row < plot->height; row++)
        plot->cells[row * plot->width + (int)fmin(column, plot->width - 1)] = mark;
}

void plot_mark(struct plot *plot, double x, double y, char mark)
{
    plot_bar(plot, x, y, y, mark);
}

double plot_x(const struct plot *plot, int column)
{
    return plot->left + (plot->right - plot->left) * (column + 0.5) / plot->width;
}

double plot_y(const struct plot *plot, int row)
{
    return plot->top - (plot->top - plot->bottom) * row / (plot->height - 1);
}

void plot_print(const struct plot *plot, struct label (*label)(double x))
{
    for (int row = 0; row < plot->height; row++) {
        const char *cells = plot->cells + row * plot->width;
        int length = plot->width;
        while (length && cells[length - 1] == ' ')
            length--;
        printf("%*s %c%.*s\n", AXIS_WIDTH - 2, row % 4 ? "" : number_rounded(plot_y(plot, row), 3).text,
               row % 4 ? '|' : '+', length, cells);
    }
    printf("%*s", AXIS_WIDTH, "+");
    for (int column = 0; column < plot->width; column++)
        putchar(column == plot->width / 2 || column == plot->width - 1 ? '+' : '-');
    putchar('\n');
    for (int i = 0, used = 0; i < 3; i++) {
        const double x = plot->left + (plot->right - plot->left) * i / 2;
        const struct label text = label ? label(x) : number_rounded(x, 1);
        const int end = AXIS_WIDTH + plot->width * i / 2 + text_width(text.text) * (2 - i) / 2 - (i == 0);
        if (end - text_width(text.text) > used)
            used += printf("%*s", end - used, text.text);
    }
    putchar('\n');
}
