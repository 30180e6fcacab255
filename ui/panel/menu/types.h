/* What the menu is made of: keys, the display, actions, and its own state. */
#pragma once

#include "ui/panel/menu/view.h"

/* Digits, '.', '+' and '-' stand for themselves. */
enum { PAD_UP = 256, PAD_DOWN, PAD_LEFT, PAD_RIGHT, PAD_ENTER, PAD_ESC, PAD_INS, PAD_SHIFT };

enum lamp { LAMP_RUN, LAMP_ERROR, LAMP_HEATING, LAMP_HOT_WATER, LAMP_SHIFT, LAMPS };
enum light { LIGHT_OFF, LIGHT_ON, LIGHT_BLINKING };

struct display {
    char rows[DISPLAY_ROWS][4 * DISPLAY_COLUMNS + 1]; /* 20 characters each, in UTF-8 */
    enum light lamps[LAMPS];
    bool backlight;
    bool beeping; /* once a second */
    const char *hint;
    point_id shown; /* the value to draw a trend of */
};

enum action_kind {
    ACTION_NONE,
    ACTION_UNLOCK,
    ACTION_LOCK,
    ACTION_ACK,
    ACTION_SET,
    ACTION_SET_KEY,
    ACTION_HAND,
    ACTION_RELEASE,
    ACTION_EVENTS,
    ACTION_REVISIONS,
    ACTION_BACKUP,
    ACTION_RESTORE,
    ACTION_MODE,
    ACTION_FIRST_START,
    ACTION_ADD_SECTION,
    ACTION_REMOVE_SECTION,
    ACTION_DRAFT_KEY, /* of a new section; it never leaves the menu */
};

/* What the controller is to be asked. */
struct action {
    enum action_kind kind;
    point_id point;
    double value;
    char section[48];
    char key[32];
    char text[DOCUMENT_LINE_LIMIT]; /* a key's value, a new section, a PIN or an alarm's name */
};

enum screen_name {
    SCREEN_HOME,
    SCREEN_PIN,
    SCREEN_ANALOG,
    SCREEN_ALARMS,
    /* For the operator. */
    SCREEN_MAIN,
    SCREEN_LOOPS,
    SCREEN_LOOP,
    SCREEN_INS,
    SCREEN_VALVES,
    SCREEN_SCHEDULES,
    SCREEN_SCHEDULE,
    SCREEN_PERIOD,
    SCREEN_CONSTANTS,
    /* For the technician. */
    SCREEN_LOOP_KEYS,
    SCREEN_TECHNICAL,
    SCREEN_TESTS,
    SCREEN_INPUTS,
    SCREEN_OUTPUTS,
    SCREEN_COUNTERS,
    SCREEN_CORRECTION,
    SCREEN_LIMITS,
    SCREEN_EVENTS,
    SCREEN_BACKUP,
    SCREEN_REVISIONS,
    SCREEN_MODE,
    SCREEN_INVERSION,
    SCREEN_SECTION_KINDS,
    SCREEN_SECTIONS,
    SCREEN_SECTION,
    SCREEN_NEW_SECTION,
    SCREENS
};

struct menu_frame {
    enum screen_name screen;
    int argument; /* which loop, schedule or point */
    int cursor;
};

enum field_kind {
    FIELD_NONE,
    FIELD_NUMBER,
    FIELD_DURATION,
    FIELD_POINTS,
    FIELD_TRUE_VALUE,
    FIELD_NUMBERS,
    FIELD_LOOPS, /* of the kinds in the setting's `choices` */
    FIELD_CHOICE,
    FIELD_TIME,
    FIELD_DATE,
    FIELD_FULL_DATE,
    FIELD_MONTH_DAYS,
    FIELD_WEEKDAYS,
    FIELD_CONFIRM
};

struct menu;

/* A value that can be typed, and where it goes. */
struct entry_field {
    enum field_kind kind;
    char label[128], unit[16];
    double current, low, high;
    bool whole, may_be_off;
    const char *family;      /* that a typed number stands for; NULL for a valve */
    enum action_kind action; /* ACTION_NONE is the period being drafted */
    point_id point;
    char section[48];
    char key[32];
    const struct setting *setting; /* of a list of numbers, a choice, or points */
    /* Takes the place of `action`, after a confirmation. */
    void (*confirmed)(struct menu *menu, const struct view *view, struct action *action);
};

/* A section that the controller has not been sent yet. */
struct section_draft {
    struct label title;
    char text[DOCUMENT_LINE_LIMIT];
    const struct setting *tables[TABLES_PER_SECTION];
};

enum { MENU_DEPTH = 8 };

/* Start from zero. */
struct menu {
    enum language language;
    struct menu_frame frames[MENU_DEPTH]; /* frames[0] is the home screen */
    int depth;
    struct menu_frame after_pin;
    bool shift;
    struct entry_field field; /* being edited, unless its kind is FIELD_NONE */
    char typed[64];
    int calibration_key; /* '0' or '6', while its message stands */
    struct period draft, before_draft;
    bool draft_is_new;
    struct section_draft section;
    char message[240];
    int64_t message_until_ms, key_ms, page_ms;
    int new_alarms;
};
