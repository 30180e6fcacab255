/* Numbers and durations as people write them, whatever the locale. */
#pragma once

#include "core/base.h"

/* A short text returned by value, to use within one expression: printf("%s", number_text(x).text). */
struct label {
    char text[48];
};

/* Reads a whole text as a finite number, with a decimal point or comma. */
bool number_parse(const char *text, double *value);

/* Reads a whole number; 0x82 and 82h are hexadecimal. */
bool integer_parse(const char *text, int *value);

/* Reads a number, or on, off, yes, no, true or false. */
bool value_parse(const char *text, double *value);

/* Reads 500ms, 10s, 5m, 1,5h, 1d or 1h30m. Only 0 may go without a unit. The limit is 100 years. */
bool duration_parse(const char *text, int64_t *ms);

/* Up to 7 significant digits, and more where a total needs them. NaN is "bad". */
struct label number_text(double value);

/* Rounded to at most that many decimals. */
struct label number_rounded(double value, int decimals);

/* The form that duration_parse reads, such as 1h30m. */
struct label duration_text(int64_t ms);
