/* Something that begins at the same times every day: "07:30 15:00". */
#pragma once

#include "core/clock.h"

enum { DAILY_TIMES = 12 };

struct daily {
    int count;
    int16_t minute[DAILY_TIMES]; /* of the day */
};

/* The parser of a setting whose field is a struct daily. */
bool daily_parse(const char *text, void *field, struct error *error);

/* Whether one of the times was less than `length_ms` ago, by whole minutes. */
bool daily_lasts(const struct daily *daily, int64_t length_ms, const struct civil *now);
