/* Changes to a configuration other than a new file, the same for a running controller and a stopped one. */
#pragma once

#include "db/revision.h"
#include "regulator/plant/plant.h"

/* The plant with one key set; NULL if that would be wrong, or is outside what may be entered. */
struct plant *config_set_key(const struct plant *plant, const char *title, const char *key, const char *value,
                             struct error *error);

/* The text that FIRST START gives: `file`, which must be usable, with the PINs and the servers' addresses and lines of
 * `current`. Of those, the file overrules only what has been edited into it since it was last read. */
char *config_first_start(const struct revision *current, const char *file);
