/* Keeps the plant file's hosts and paths, and what errors quote of it, from a user who may not read that file. */
#pragma once

#include "core/json.h"

/* For a message of the controller's own. */
void places_hide(char *text, size_t size);

/* In an alarm or an event, unless it is about a point. */
void places_hide_in_item(cJSON *item);

void places_hide_in_status(cJSON *status);

/* Such an alarm, event or explanation has a user's words, and quotes no key of the plant file. */
bool json_is_about_point(const cJSON *item);
