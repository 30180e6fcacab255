/* Numbers and custom pages as the PKDM's display shows them. */
#pragma once

#include "core/process/dictionary.h"

/* Cut, not rounded, to one decimal: +21.3, +0.0 for zero itself, and 0.0 for anything else within ±0.1. */
struct label display_number(double value);

/* In a field with `before` places ahead of the point and `after` behind it, and at least six wide. */
struct label display_field(double value, int before, int after);

/* Six digits and an exponent, as in +9.68770E-01. */
struct label display_exponential(double value);

/* Fills in #a01, #a01xy and their kin. With no values, it only checks the line and shows its width. */
bool page_line(const char *line, const struct dictionary *dictionary, const double *values, char *shown, size_t size,
               struct error *error);

/* The first of those points that a sound line shows, or POINT_NONE. */
point_id page_line_find(const char *line, const struct dictionary *dictionary, const struct point_set *points);
