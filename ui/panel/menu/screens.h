/* What the parts of the menus share. Most screens are lists of items; a few draw themselves. */
#pragma once

#include "core/language/sentence.h"
#include "core/text.h"
#include "regulator/panel/format.h"
#include "ui/panel/menu/types.h"

/* Picks the text for the menu's language. */
#define SAY(english) translate(menu->language, english)
#define SAY_IN(context, english) translate_in(menu->language, context, english)

struct item {
    char label[64], value[32];
    int hotkey;
    point_id point; /* named in the title and drawn as a trend */
    bool opens;
    struct menu_frame screen;
    bool switches; /* + and - send `field`'s action with 1 and 0 */
    struct entry_field field;
    /* For what fits none of these. It returns false to let the key go on. */
    bool (*press)(struct menu *menu, const struct view *view, const struct item *item, int key, struct action *action);
};

enum { ITEMS_MOST = 2 * BINARY_INPUTS + ANALOG_OUTPUTS };

struct list {
    char title[64];
    const char *hint;
    struct item items[ITEMS_MOST];
    int count;
};

struct screen_kind {
    void (*list)(const struct menu *menu, const struct view *view, struct list *list);
    /* These two take the place of a list. */
    void (*render)(const struct menu *menu, const struct view *view, struct display *display);
    void (*press)(struct menu *menu, const struct view *view, int key, struct action *action);
    enum action_kind on_entry, on_exit;
};

extern const struct screen_kind home_screen, pin_screen, analog_screen, alarms_screen, main_screen, loops_screen,
    loop_screen, ins_screen, valves_screen, schedules_screen, schedule_screen, period_screen, constants_screen,
    loop_keys_screen, technical_screen, tests_screen, inputs_screen, outputs_screen, counters_screen, correction_screen,
    limits_screen, events_screen, backup_screen, revisions_screen, mode_screen, inversion_screen, section_kinds_screen,
    sections_screen, section_screen, new_section_screen;

static inline const struct menu_frame *menu_top(const struct menu *menu)
{
    return &menu->frames[menu->depth];
}

/* Asks for a PIN first if the screen needs one. */
void menu_open(struct menu *menu, const struct view *view, struct menu_frame frame, struct action *action);
void menu_close(struct menu *menu, struct action *action);

/* Shows a few lines until the next key, or for some seconds. */
PRINTF(3, 4) void menu_tell(struct menu *menu, const struct view *view, const char *format, ...);

/* Up and down step by 1 and wrap; right and left by 8. Returns false for another key. */
bool step_cursor(int *cursor, int count, int key);

PRINTF(2, 3) struct item *list_add(struct list *list, const char *format, ...);
struct item *list_add_screen(struct list *list, int hotkey, const char *label, enum screen_name screen, int argument);
struct item *list_add_switch(const struct menu *menu, struct list *list, const char *label, bool on);

/* A setting as its point, and as a key of a section. The second gives NULL for a key that a keypad cannot enter. */
struct item *list_add_point(const struct menu *menu, const struct view *view, struct list *list, const char *label,
                            point_id point);
struct item *list_add_key(const struct menu *menu, const struct view *view, struct list *list, const char *label,
                          const struct section *section, const char *key);

void list_render(const struct menu *menu, const struct view *view, const struct screen_kind *kind,
                 struct display *display);
void list_press(struct menu *menu, const struct view *view, const struct screen_kind *kind, int key,
                struct action *action);

/* The entry of one value. */
void editor_render(const struct menu *menu, struct display *display);
void editor_press(struct menu *menu, const struct view *view, int key, struct action *action);

/* Limits a field to what may be entered for a point or a schedule. */
void field_take_range(struct entry_field *field, const struct view *view, point_id point);

/* Makes the action that sends a field's new value. */
void field_send(const struct entry_field *field, double value, const char *text, struct action *action);

/* Takes a new value of a field of the period being drafted. */
void period_take(struct menu *menu, const struct view *view, const char *key, double value);

/* Likewise for a key of the section being drafted. An empty value takes the key out. */
void section_draft_take(struct menu *menu, const struct view *view, const char *key, const char *value);

/* The schedule that the top screen is about; NULL if a new configuration has none such. */
const struct schedule *open_schedule(const struct menu *menu, const struct view *view);

/* 20261223, as a period holds a date. */
static inline int date_of(const struct civil *day)
{
    return day->year * 10000 + day->month * 100 + day->day;
}

/* A row with text at its left and right; the left gives way. */
void display_row(struct display *display, int row, const char *left, const char *right);

/* Wraps text over the rows from `row` to `last`. */
void display_wrap(struct display *display, int row, int last, const char *text);

const char *weekday_name(const struct menu *menu, int weekday);
void display_clock(const struct menu *menu, const struct view *view, struct display *display);

/* "ÚT1 Classrooms" */
struct label loop_title(const struct loop *loop);
bool loop_is_in(const struct view *view, const struct loop *loop, enum servo_mode mode);

/* A valve's position as "40%", or "?" while it is unknown. */
struct label position_text(double percent);

/* The first alarm that has not been acknowledged, or -1. */
int first_new_alarm(const struct view *view);
