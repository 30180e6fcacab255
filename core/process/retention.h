/* Retained values as lines of "name value". One walk over a state serves both writing and reading them, so the two
 * cannot drift apart. */
#pragma once

#include "core/number.h"

#include <stdio.h>

struct retained_line {
    const char *name;
    double value;
};

struct retention {
    FILE *out; /* when writing; NULL when reading */
    char *text;
    struct retained_line *lines;
    size_t count;
    struct label prefix; /* of the names, before the dot */
};

/* Prepares for reading. */
void retention_parse(struct retention *kept, const char *text);
void retention_free(struct retention *kept);

/* Returns the value to go on with. One that is `usual` is not written, and one that is absent is left alone. */
double keep_value(const struct retention *kept, const char *field, double value, double usual);

void keep_number(const struct retention *kept, const char *field, double *number, double low, double high);
void keep_flag(const struct retention *kept, const char *field, bool *flag);
void keep_count(const struct retention *kept, const char *field, int64_t *count);

enum retained_type { RETAINED_AS_NUMBER, RETAINED_AS_FLAG, RETAINED_AS_COUNT };

/* A double, bool or int64_t of a state. */
struct retained_field {
    const char *name; /* NULL ends a table */
    enum retained_type type;
    size_t offset, size;
    double low, high; /* of a number */
    bool momentary;   /* a value that is read from the store late is out of date */
    bool total;       /* a value that is read from the store late gains what was counted meanwhile */
};

#define RETAINED(owner, field, ...)                                                                                    \
    {                                                                                                                  \
        .offset = offsetof(owner, field), .size = sizeof(((owner *)0)->field), __VA_ARGS__                             \
    }
#define RETAINED_NUMBER(owner, field, name_, low_, high_)                                                              \
    RETAINED(owner, field, .name = (name_), .type = RETAINED_AS_NUMBER, .low = (low_), .high = (high_))
#define RETAINED_FLAG(owner, field, name_) RETAINED(owner, field, .name = (name_), .type = RETAINED_AS_FLAG)
#define RETAINED_COUNT(owner, field, name_) RETAINED(owner, field, .name = (name_), .type = RETAINED_AS_COUNT)
#define RETAINED_MOMENTARY(owner, field, name_, type_)                                                                 \
    RETAINED(owner, field, .name = (name_), .type = (type_), .momentary = true)
#define RETAINED_TOTAL(owner, field, name_, type_)                                                                     \
    RETAINED(owner, field, .name = (name_), .type = (type_), .high = 1e9, .total = true)

/* `fields` may be NULL. */
void keep_fields(const struct retention *kept, const struct retained_field *fields, void *state);
