/* The device itself: display, lamps and keypad. */
#include "ui/panel/terminal/draw.h"

#include "ui/panel/menu/screens.h"

#include <curses.h>

enum { KEYS_TOP = 9, KEY_HEIGHT = 3, CAP_WIDTH = 7, GLASS_LEFT = 3 };

static const struct cap {
    int key;
    const char *label;
    int row, column, width;
} caps[] = {
    {'7', "7", 0, 3, CAP_WIDTH},        {'8', "8", 0, 10, CAP_WIDTH},      {'9', "9", 0, 17, CAP_WIDTH},
    {PAD_INS, "INS", 0, 27, CAP_WIDTH}, {PAD_UP, "↑", 0, 34, CAP_WIDTH},   {PAD_ESC, "ESC", 0, 41, CAP_WIDTH},
    {'4', "4", 1, 3, CAP_WIDTH},        {'5', "5", 1, 10, CAP_WIDTH},      {'6', "6", 1, 17, CAP_WIDTH},
    {PAD_LEFT, "←", 1, 27, CAP_WIDTH},  {PAD_DOWN, "↓", 1, 34, CAP_WIDTH}, {PAD_RIGHT, "→", 1, 41, CAP_WIDTH},
    {'1', "1", 2, 3, CAP_WIDTH},        {'2', "2", 2, 10, CAP_WIDTH},      {'3', "3", 2, 17, CAP_WIDTH},
    {'+', "+", 2, 27, CAP_WIDTH},       {'-', "-", 2, 34, CAP_WIDTH},      {PAD_SHIFT, "SHIFT", 2, 41, CAP_WIDTH},
    {'0', "0", 3, 3, 2 * CAP_WIDTH},    {'.', ".", 3, 17, CAP_WIDTH},      {PAD_ENTER, "ENTER", 3, 27, 3 * CAP_WIDTH},
};

static bool has_room_for_keys(void)
{
    return LINES >= DEVICE_HEIGHT + 2 && COLS >= DEVICE_WIDTH;
}

int draw_key_at(int row, int column)
{
    for (const struct cap *cap = caps; cap < caps + COUNT(caps) && has_room_for_keys(); cap++)
        if (row >= KEYS_TOP && (row - KEYS_TOP) / KEY_HEIGHT == cap->row && column >= cap->column &&
            column < cap->column + cap->width)
            return cap->key;
    return 0;
}

static void draw_keys(int lit_key)
{
    for (const struct cap *cap = caps; cap < caps + COUNT(caps); cap++) {
        const int row = KEYS_TOP + cap->row * KEY_HEIGHT, inside = cap->width - 2;
        draw_box(row, cap->column, KEY_HEIGHT, cap->width);
        draw_text(row + 1, cap->column + 1, inside, cap->key == lit_key ? INK_PRESSED : INK_STRONG, "%*s%s%*s",
                  (inside - text_width(cap->label)) / 2, "", cap->label, inside, "");
    }
}

static void draw_display(const struct panel_contents *contents, int row, int column)
{
    const struct display *display = contents->display;
    for (int i = 0; i < DISPLAY_ROWS; i++)
        draw_text(row + i, column, DISPLAY_COLUMNS + 2, display->backlight ? INK_LIT_GLASS : INK_DARK_GLASS, " %s ",
                  display->rows[i]);
}

static void draw_lamps(const struct panel_contents *contents, int row, int column)
{
    static const char *const names[LAMPS] = {"RUN", "ERROR", "ÚT", "TUV", "SHIFT"};
    static const enum ink inks[LAMPS] = {INK_GREEN, INK_RED, INK_YELLOW, INK_YELLOW, INK_GREEN};
    for (int i = 0; i < LAMPS; i++) {
        const enum light light = contents->display->lamps[i];
        const bool lit = light == LIGHT_ON || (light == LIGHT_BLINKING && contents->blink);
        draw_text(row + i, column, 8, lit ? inks[i] : INK_PLAIN, "%s %s", lit ? "●" : "○", names[i]);
    }
}

void draw_panel(const struct panel_contents *contents)
{
    const struct menu *menu = contents->menu;
    erase();
    if (contents->help) {
        draw_help(contents);
    } else if (has_room_for_keys()) {
        draw_box(0, 0, DEVICE_HEIGHT, DEVICE_WIDTH);
        draw_text(1, GLASS_LEFT + 1, 44, INK_STRONG, "PROMOS RT%31s", "PKDM");
        draw_box(2, GLASS_LEFT, DISPLAY_ROWS + 2, DISPLAY_COLUMNS + 4);
        draw_display(contents, 3, GLASS_LEFT + 1);
        draw_lamps(contents, 3, 31);
        draw_keys(contents->lit_key);
        draw_extras(contents, LINES - 2, COLS);
    } else {
        draw_display(contents, 0, 0);
        draw_lamps(contents, 0, DISPLAY_COLUMNS + 3);
    }
    if (LINES >= LAMPS + 2 && !contents->help) {
        draw_text(LINES - 2, 1, COLS - 1, INK_STRONG, "%s", contents->display->hint);
        draw_text(LINES - 1, 1, COLS - 2, INK_PLAIN, "%s", SAY("? help   i INS   s SHIFT   l česky   q quit"));
    }
    refresh();
}
