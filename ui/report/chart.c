#include "ui/report/html.h"

#include "core/clock.h"
#include "core/text.h"
#include "ui/history/archive.h"
#include "ui/plot.h"

enum { WIDTH = 900, HEIGHT = 290, LEFT = 56, RIGHT = 884, TOP = 30, BOTTOM = 246, LEGEND_STEP = 175 };

/* Okabe and Ito's palette, which colour-blind readers can tell apart. */
static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"};

static double across(const struct chart *chart, double x)
{
    return LEFT + clamp((x - chart->left) / (chart->right - chart->left), 0, 1) * (RIGHT - LEFT);
}

static double down(const struct chart *chart, double y)
{
    return BOTTOM - clamp((y - chart->bottom) / (chart->top - chart->bottom), 0, 1) * (BOTTOM - TOP);
}

static void put_text(const struct chart *chart, double x, double y, const char *anchor, const char *text)
{
    char tag[96];
    text_format(tag, sizeof tag, "text x=\"%.0f\" y=\"%.0f\" text-anchor=\"%s\"", x, y, anchor);
    html_element(chart->out, tag, "%s", text);
}

static void tick(const struct chart *chart, double x, const char *text)
{
    fprintf(chart->out, "<path d=\"M%.1f %dV%d\" stroke=\"#e4e4e4\"/>", across(chart, x), TOP, BOTTOM + 4);
    put_text(chart, across(chart, x), BOTTOM + 18, "middle", text);
}

static void draw_time_axis(const struct chart *chart)
{
    const double span_s = chart->right - chart->left;
    const int days = (int)ceil(span_s / DAY_S / 12);
    const int64_t short_step_s = span_s < 7200 ? 600 : span_s < DAY_S / 2.0 ? 3600 : span_s < 2 * DAY_S ? 3 * 3600 : 0;
    for (int64_t at_s = midnight_after((int64_t)chart->left, 0); (double)at_s <= chart->right;
         at_s = short_step_s ? at_s + short_step_s : midnight_after(at_s, days)) {
        const struct civil local = clock_local(at_s);
        struct label label;
        if (local.hour || local.minute)
            text_format(label.text, sizeof label.text, "%02d:%02d", local.hour, local.minute);
        else
            text_format(label.text, sizeof label.text, "%d.%d.", local.day, local.month);
        if ((double)at_s >= chart->left)
            tick(chart, (double)at_s, label.text);
    }
}

void chart_begin(struct chart *chart, const char *x_title, const char *y_title)
{
    fprintf(chart->out, "<svg viewBox=\"0 0 %d %d\" role=\"img\">\n", WIDTH, HEIGHT);
    const double step = plot_round_range(&chart->bottom, &chart->top, 6);
    for (int i = 0; chart->bottom + step * (i - 0.5) < chart->top; i++) {
        const double y = chart->bottom + step * i;
        fprintf(chart->out, "<path d=\"M%d %.1fH%d\" stroke=\"#e4e4e4\"/>", LEFT, down(chart, y), RIGHT);
        put_text(chart, LEFT - 6, down(chart, y) + 4, "end", number_rounded(y, 4).text);
    }
    if (chart->over_time) {
        draw_time_axis(chart);
    } else {
        const double x_step = plot_round_range(&chart->left, &chart->right, 12);
        for (int i = 0; chart->left + x_step * (i - 0.5) < chart->right; i++)
            tick(chart, chart->left + x_step * i, number_rounded(chart->left + x_step * i, 4).text);
    }
    put_text(chart, (LEFT + RIGHT) / 2.0, HEIGHT - 6, "middle", x_title);
    put_text(chart, LEFT - 6, 14, "end", y_title);
}

static void end_series(const struct chart *chart)
{
    if (chart->series)
        fputs("\"/>\n", chart->out);
}

void chart_end(struct chart *chart)
{
    end_series(chart);
    fputs("</svg>\n", chart->out);
}

static void begin_series(struct chart *chart, const char *name, const char *paint, const char *rest)
{
    const char *colour = colours[(size_t)chart->series % COUNT(colours)];
    const int x = LEFT + 20 + chart->series * LEGEND_STEP;
    end_series(chart);
    fprintf(chart->out, "<path d=\"M%d 10h16\" stroke=\"%s\" stroke-width=\"4\"/>", x, colour);
    put_text(chart, x + 22, 14, "start", name);
    fprintf(chart->out, "<path %s=\"%s\" %s d=\"", paint, colour, rest);
    chart->series++;
    chart->drawing = false;
}

void chart_line(struct chart *chart, const char *name)
{
    begin_series(chart, name, "stroke",
                 "fill=\"none\" stroke-width=\"1.5\" stroke-linecap=\"round\" stroke-linejoin=\"round\"");
}

void chart_line_to(struct chart *chart, double x, double y)
{
    if (!isnan(y))
        fprintf(chart->out, chart->drawing ? "L%.1f %.1f" : "M%.1f %.1fh0", across(chart, x), down(chart, y));
    chart->drawing = !isnan(y);
}

void chart_dots(struct chart *chart, const char *name)
{
    begin_series(chart, name, "stroke", "stroke-width=\"4\" stroke-linecap=\"round\" opacity=\".6\"");
}

void chart_dot(struct chart *chart, double x, double y)
{
    chart->drawing = false;
    chart_line_to(chart, x, isnan(x) ? x : y);
}

void chart_bars(struct chart *chart, const char *name)
{
    begin_series(chart, name, "fill", "");
}

void chart_bar(struct chart *chart, double from_x, double to_x, double y)
{
    const double left = across(chart, from_x), width = across(chart, to_x) - left;
    if (!isnan(y))
        fprintf(chart->out, "M%.1f %.1fV%.1fh%.1fV%.1fz", left + width * 0.1, down(chart, 0), down(chart, y),
                width * 0.8, down(chart, 0));
}
