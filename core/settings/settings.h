/* Fills a struct from a section of the plant file, by a table of its keys. */
#pragma once

#include "core/process/dictionary.h"
#include "core/settings/document.h"

enum setting_type {
    SETTING_NUMBERS,  /* double, or an array of them that must be filled */
    SETTING_INTEGER,  /* int */
    SETTING_DURATION, /* int64_t, in ms; so are `low` and `high` */
    SETTING_FLAG,     /* bool */
    SETTING_CHOICE,   /* an enum, by its place in `choices` */
    SETTING_TEXT,     /* const char *, into the document */
    SETTING_POINTS,   /* point_id, or an array of them that may be left short */
    SETTING_SET,      /* struct point_set; takes ranges such as P1-P8 */
    SETTING_CUSTOM,
};

/* What a key does with the point that it names. */
enum point_use {
    USE_READ,
    USE_READ_NUMBER,
    USE_DRIVE,       /* an o or DA point, which the section then owns */
    USE_DRIVE_RELAY, /* an o point, likewise */
    USE_DRIVE_PUMP,  /* an o point or twin pumps, likewise */
    USE_MENTION,
};

enum changed_by { BY_TECHNICIAN, BY_OPERATOR };

struct setting {
    const char *key; /* NULL ends a table */
    enum setting_type type;
    size_t offset, size;
    const char *fallback; /* as the file would spell it; a number without one is NaN */
    bool required;
    double low, high; /* both 0 for no limit */
    bool may_be_off;  /* "off" gives NaN, or a duration of 0 */
    bool hexadecimal; /* its range is told as 82h */
    const char *unit;
    const char *const *choices; /* ends with NULL */
    enum point_use use;
    enum changed_by changed_by;
    const char *title; /* under which the operator finds it */
    bool (*parse)(const char *text, void *field, struct error *error);
};

#define SETTING(key_, type_, owner, field, ...)                                                                        \
    {                                                                                                                  \
        .key = (key_), .type = (type_), .offset = offsetof(owner, field), .size = sizeof(((owner *)0)->field),         \
        __VA_ARGS__                                                                                                    \
    }
#define NUMBER(owner, field, ...) SETTING(#field, SETTING_NUMBERS, owner, field, __VA_ARGS__)
#define INTEGER(owner, field, ...) SETTING(#field, SETTING_INTEGER, owner, field, __VA_ARGS__)
#define DURATION(owner, field, ...) SETTING(#field, SETTING_DURATION, owner, field##_ms, __VA_ARGS__)
#define FLAG(owner, field, ...) SETTING(#field, SETTING_FLAG, owner, field, __VA_ARGS__)
#define CHOICE(owner, field, ...) SETTING(#field, SETTING_CHOICE, owner, field, __VA_ARGS__)
#define TEXT(owner, field, ...) SETTING(#field, SETTING_TEXT, owner, field, __VA_ARGS__)
#define POINT(owner, field, ...) SETTING(#field, SETTING_POINTS, owner, field, __VA_ARGS__)
#define POINT_SET(owner, field, ...) SETTING(#field, SETTING_SET, owner, field, __VA_ARGS__)
#define CUSTOM(owner, field, ...) SETTING(#field, SETTING_CUSTOM, owner, field, __VA_ARGS__)

#define FOR_OPERATOR(title_) .changed_by = BY_OPERATOR, .title = (title_)

/* What every part needs while it reads its sections. */
struct reader {
    struct document *document;
    struct dictionary *dictionary;
    struct problems *problems;
};

/* Sets every field of the table, to its fallback where the key is absent or wrong. A NULL section gives the
 * fallbacks. One section may be read with several tables. Returns false if it reported a mistake. */
bool settings_read(struct reader *reader, struct section *section, const struct setting *table, void *target);

/* Reports the keys of a section that no table knew. */
void settings_finish(struct reader *reader, struct section *section);

/* Passes over a section's remaining keys, when an earlier mistake makes them meaningless. */
void settings_skip(struct section *section);

/* Reports a mistake at a key's line, or at the section's when the key is absent. */
PRINTF(4, 5)
void settings_error(struct reader *reader, const struct section *section, const char *key, const char *format, ...);

/* Reports a `min` that is above `max`. */
bool settings_check_limits(struct reader *reader, const struct section *section, double min, double max);

/* The row that a key of a section was read with, or NULL. */
const struct setting *settings_find(const struct section *section, const char *key);

/* As dictionary_find, but spares the search for the nearest name once errors are only counted. */
point_id settings_find_point(const struct reader *reader, const char *name, struct error *error);

/* Notes in the dictionary that a line uses a point, if it may be used so. */
bool settings_use_point(struct reader *reader, point_id point, enum point_use use, const struct section *section,
                        int line, struct error *error);

/* The place of a word among choices; -1, with an error that lists them, for another word. */
int settings_choose(const char *word, const char *const *choices, struct error *error);
