/* Adding to a configuration and taking from it, the same for a running controller and a stopped one. */
#pragma once

#include "regulator/plant/plant.h"

enum config_edit_kind { EDIT_ADD_PERIOD, EDIT_REMOVE_PERIOD, EDIT_ADD_SECTION, EDIT_REMOVE_SECTION };

/* As requests spell them, in the order of the enum. It ends with NULL. */
extern const char *const config_edit_names[];

struct config_edit {
    const char *name;  /* one of config_edit_names */
    const char *title; /* of a loop, a schedule or a constant */
    const char *text;  /* a period, or for a removal also its number; a new section with its heading */
};

/* The plant after the edit; NULL if that would be wrong, or would remove what is still in use. */
struct plant *config_edit(const struct plant *plant, const struct config_edit *edit, struct error *error);

/* By its point's name or alias. NULL if the plant has none such. */
const struct schedule *config_find_schedule(const struct plant *plant, const char *name, struct error *error);

/* The reason to give in the log of revisions. */
void config_edit_describe(const struct config_edit *edit, char *text, size_t size);
