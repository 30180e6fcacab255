/* What the weather readers share. */
#pragma once

#include "core/rows.h"
#include "sim/weather/weather.h"

bool epw_parse(struct weather *weather, char *text, struct problems *problems);
bool csv_parse(struct weather *weather, char *text, const char *column, struct problems *problems);
