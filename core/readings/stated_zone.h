/* Where the head of a table says which zone its times are in. */
#pragma once

#include "core/readings/time_columns.h"
#include "core/readings/zone.h"

enum statement { ZONE_NOT_STATED, ZONE_STATED, ZONE_NOT_UNDERSTOOD, ZONE_WRONG };

/* In words, as a key with its value, or as a title with its value in the line `below`. */
enum statement stated_zone_in_metadata(const char *line, const char *below, struct zone *zone);

/* In the title or unit of a time column. */
bool stated_zone_in_titles(const struct row *titles, const struct time_columns *time, struct zone *zone);
