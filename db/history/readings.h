/* How the readings of one moment are stored in a row of the fine bank. */
#pragma once

#include "db/database.h"

/* SQL: the place among the readings that a row `l` of the table slot gives. */
#define SLOT_NUMBER "(substr(l.path, 3) + 0)"

/* Reads the first values of a JSON array of millionths. Those that are missing or no numbers are NaN. */
void readings_parse(const char *json, double *values, size_t count);
