/* What a warm restart keeps, as lines of "name value". Names, not places, so that it outlives edits and upgrades. */
#pragma once

#include "regulator/state.h"

/* The caller frees the text. */
char *retained_export(const struct state *state, const struct plant *plant);

/* Passes over what the plant no longer has. */
void retained_import(struct state *state, const struct plant *plant, const char *text);

/* Whether a point's value is among it. A setting lives in the configuration instead. */
bool retained_has_point(const struct plant *plant, point_id point);

/* The section that holds a point as a setting, or "" if none does. */
struct label setting_section(const struct plant *plant, point_id point);

/* What the setting's key must say for the point to have that value. The rest of a list stays as it is. */
void setting_text(const struct plant *plant, point_id point, double value, char *text, size_t size);
