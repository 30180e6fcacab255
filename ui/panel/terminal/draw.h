/* Drawing the panel with ncurses. */
#pragma once

#include "ui/panel/session.h"

enum { TREND_SAMPLES = 120, DEVICE_WIDTH = 52, DEVICE_HEIGHT = 22 };

/* A sample a second of every point, so that a trend is there as soon as its value is shown. */
struct trends {
    float samples[TREND_SAMPLES][POINT_COUNT];
    int64_t local_s[TREND_SAMPLES];
    int count; /* ever taken */
};

struct panel_contents {
    const struct menu *menu;
    const struct session *session;
    const struct display *display;
    const struct trends *trends;
    int lit_key;
    bool blink; /* which half of the second it is */
    bool help;
};

enum ink { INK_PLAIN, INK_STRONG, INK_LIT_GLASS, INK_DARK_GLASS, INK_GREEN, INK_RED, INK_YELLOW, INK_PRESSED };

void draw_setup(void);
void draw_panel(const struct panel_contents *contents);

/* The key of the keypad at a place, or 0. */
int draw_key_at(int row, int column);

/* Writes at most `width` characters, spelt in ASCII where the terminal has no UTF-8. */
PRINTF(5, 6) void draw_text(int row, int column, int width, enum ink ink, const char *format, ...);
void draw_box(int row, int column, int height, int width);

/* What stands beside or under the device: the demo's keys, and where there is room, the alarms and the trend. */
void draw_extras(const struct panel_contents *contents, int rows, int columns);
void draw_help(const struct panel_contents *contents);
