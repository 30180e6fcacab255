/* Reading a weather file of any format. */
#pragma once

#include "sim/weather/weather.h"

/* Tells EPW from CSV by the contents, and cuts the text up. A CSV's times are local unless they say otherwise;
 * `column` names its sensor or its temperature column, or is NULL. */
bool weather_parse(struct weather *weather, char *text, const char *column, struct problems *problems);
