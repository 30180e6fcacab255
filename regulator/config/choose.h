/* Which configuration to run, at a start or after damage. */
#pragma once

#include "regulator/config/merge.h"

/* Takes the newest sound revision, or the second copy, and brings in the plant file if that has been edited or is all
 * there is. `file` is NULL if it is missing or wrong. `*stored` tells whether the result is a row of the database
 * already. Returns false when there is nothing to run; the revision then has only the id to count on from. */
bool config_choose(const char *folder, const char *file, struct revision *chosen, bool *stored, struct events *notes);

/* What a simulation stores. A controller that finds it takes its own start for the first. */
struct revision config_of_simulation(const char *file);

/* The revision that describes an imported log. A controller never runs it. */
struct revision config_of_import(const char *file);
bool config_is_of_import(const struct revision *revision);
