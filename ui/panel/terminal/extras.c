#include "ui/panel/terminal/draw.h"

#include "ui/panel/menu/screens.h"
#include "ui/plot.h"
#include "ui/simulation/model_emulator.h"

struct area {
    int row, column, rows, columns;
};

static void take_rows(struct area *area, int count)
{
    area->row += count;
    area->rows -= count;
}

static void draw_lines(struct area *area, const char *lines)
{
    char copy[2000], *rest = copy;
    text_copy(copy, sizeof copy, lines);
    for (const char *line; area->rows > 0 && (line = text_line(&rest)); take_rows(area, 1))
        draw_text(area->row, area->column, area->columns, *line == '#' ? INK_STRONG : INK_PLAIN, "%s",
                  line + (*line == '#'));
}

static void draw_demo(const struct panel_contents *contents, struct area *area)
{
    const struct menu *menu = contents->menu;
    const struct demo_view *demo = &contents->session->demo;
    const char *const weathers[DEMO_WEATHERS] = {SAY("as it comes"), SAY("hard frost"), SAY("mild"), SAY("sunny")};
    char text[600];
    text_format(text, sizeof text,
                SAY("#Demo: a simulated school\nOperator PIN    %s\nTechnician PIN  %s\n\n< > speed: %d×\nw   weather: "
                    "%s\nb   break: %s\n\n"),
                DEMO_OPERATOR_PIN, DEMO_TECHNICIAN_PIN, demo->speed, weathers[(unsigned)demo->weather % DEMO_WEATHERS],
                *demo->broken ? demo->broken : SAY("a sensor"));
    draw_lines(area, text);
    draw_lines(area, contents->session->demo_lines);
}

static void draw_alarms(const struct panel_contents *contents, struct area *area, int most)
{
    const struct menu *menu = contents->menu;
    const struct view *view = &contents->session->view;
    draw_lines(area, view->alarm_count ? SAY("#Active alarms") : SAY("#Active alarms\nnone"));
    for (int i = 0; i < view->alarm_count && i < most; i++, take_rows(area, 1))
        draw_text(area->row, area->column, area->columns, view->alarms[i].acknowledged ? INK_YELLOW : INK_RED,
                  "%.5s %s %s", view->alarms[i].since + sizeof "2026-01-15", view->alarms[i].name,
                  sentence_translate_alarm(menu->language, &view->plant->dictionary, view->alarms[i].name,
                                           view->alarms[i].text)
                      .text);
    take_rows(area, 1);
}

static void draw_trend(const struct panel_contents *contents, const struct area *area)
{
    enum { AXIS = 9, TALLEST = 17 };
    const struct menu *menu = contents->menu;
    const struct trends *trends = contents->trends;
    const struct view *view = &contents->session->view;
    const point_id point = contents->display->shown;
    const int width = area->columns - AXIS < TREND_SAMPLES ? area->columns - AXIS : TREND_SAMPLES;
    const int count = trends->count < width ? trends->count : width, first = trends->count - count;
    if (!point || !count || area->rows < 4)
        return;
    double low = BAD, high = BAD;
    for (int i = first; i < trends->count; i++) {
        low = fmin(low, trends->samples[i % TREND_SAMPLES][point]);
        high = fmax(high, trends->samples[i % TREND_SAMPLES][point]);
    }
    high = fmax(high, low + 1); /* or noise would fill the picture */
    plot_round_range(&low, &high, 4);
    struct plot plot;
    plot_init(&plot, width, area->rows - 1 < TALLEST ? area->rows - 1 : TALLEST, 0, width, low, high);
    for (int i = 0; i < count; i++)
        plot_mark(&plot, width - count + i + 0.5, trends->samples[(first + i) % TREND_SAMPLES][point], '*');
    const int64_t span_s =
        trends->local_s[(trends->count - 1) % TREND_SAMPLES] - trends->local_s[first % TREND_SAMPLES];
    draw_text(area->row, area->column, area->columns, INK_STRONG, SAY("Trend: %s, last %s"),
              dictionary_title(&view->plant->dictionary, point).text,
              duration_text((span_s > 600 ? span_s / 60 * 60 : span_s) * SECOND_MS).text);
    for (int row = 0; row < plot.height; row++) {
        const bool labelled = row == 0 || row == plot.height - 1;
        draw_text(area->row + 1 + row, area->column, AXIS, INK_PLAIN, "%7s |",
                  labelled ? number_rounded(plot_y(&plot, row), 1).text : "");
        draw_text(area->row + 1 + row, area->column + AXIS, width, INK_GREEN, "%.*s", width, plot.cells + row * width);
    }
    plot_free(&plot);
}

void draw_extras(const struct panel_contents *contents, int rows, int columns)
{
    struct area beside = {1, DEVICE_WIDTH + 2, rows - 1, columns - DEVICE_WIDTH - 2};
    struct area under = {DEVICE_HEIGHT, 1, rows - DEVICE_HEIGHT, columns - 2};
    if (!contents->session->view.plant)
        return;
    if (contents->session->demo.running)
        draw_demo(contents, &beside);
    struct area *area = beside.columns >= 36 ? &beside : under.rows >= 6 ? &under : NULL;
    if (area) {
        draw_alarms(contents, area, area->rows / 3);
        draw_trend(contents, area);
    }
}

void draw_help(const struct panel_contents *contents)
{
    const struct menu *menu = contents->menu;
    struct area all = {1, 2, 22, 77};
    draw_lines(&all, SAY("#The keypad: type, or click\n"
                         "0-9 .      choose from a menu, or type a value\n"
                         "↑ ↓        step by 1          ← →   step by 8, or pick a valve\n"
                         "+ -        switch on and off; - in the main menu saves and locks\n"
                         "Enter      open, change, confirm, acknowledge\n"
                         "Esc        erase, or go back (also Backspace and Delete)\n"
                         "Insert, i  INS: valves by hand, setback clock, constants\n"
                         "Tab, s     SHIFT, for the next key\n\n"
                         "#The lamps\n"
                         "RUN        the controller runs; blinks while its outputs are blocked\n"
                         "ERROR      an alarm stands; blinks until it is acknowledged\n"
                         "ÚT, TUV    heating and hot water are on\n\n"
                         "Locked, you can read values (3) and acknowledge alarms. Enter asks for a PIN.\n"
                         "Changes are saved at once, and the panel locks itself when left alone.\n"
                         "Closing the panel (q) does not stop the heating.\n\n"
                         "#Any key closes this help."));
}
