/* What may be entered into a running plant. That is narrower than what a plant file may say: a setback or setpoint is
 * judged by the loop that uses it. */
#pragma once

#include "regulator/plant/plant.h"

struct entry_range {
    double low, high;
    const char *role, *loop; /* "setback" of "ut1", where a loop narrows it; else NULL */
};

/* Of a writable point, or of a schedule's values. */
struct entry_range entry_range(const struct plant *plant, point_id point);

bool entry_check(const struct plant *plant, point_id point, double value, struct error *error);

/* Checks the values that the change of one key brings. Those that were there before may stay. */
bool entry_check_key(const struct plant *before, const struct plant *after, const char *title, const char *key,
                     struct error *error);

/* Warns of the values in a plant file that could not have been entered. */
void entry_advise(const struct plant *plant, struct problems *problems);
