/* The run that the controller starts once a day, as a process of its own. */
#pragma once

#include "ui/diagnosis/diagnosis.h"

enum { DAILY_SPAN_S = 42 * DAY_S };

/* Lowers this process's priority as far as it goes. */
void daily_give_way(void);

/* Writes the result to the state folder. Then prints the text of each finding that no earlier run has, a line each. */
bool daily_keep(cJSON *result, const char *folder, struct error *error);
