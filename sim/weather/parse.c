#include "sim/weather/parse.h"

#include "core/text.h"
#include "sim/weather/readers.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static int by_time(const void *a, const void *b)
{
    const struct observation *first = a, *second = b;
    if (first->time_s != second->time_s)
        return first->time_s < second->time_s ? -1 : 1;
    return (first->value > second->value) - (first->value < second->value);
}

static bool is_epw(const char *text)
{
    /* Allow a few title rows above the first header. */
    for (int line = 0; line < 10 && text; line++, text = strchr(text, '\n')) {
        text += strspn(text, "\n \t\"");
        if (!strncasecmp(text, "LOCATION", 8) && strcasestr(text, "DATA PERIODS"))
            return true;
    }
    return false;
}

bool weather_parse(struct weather *weather, char *text, const char *column, struct problems *problems)
{
    *weather = (struct weather){.latitude = NAN, .longitude = NAN};
    if (!(is_epw(text) ? epw_parse(weather, text, problems) : csv_parse(weather, text, column, problems)))
        return false;
    if (weather->series[WEATHER_TEMPERATURE].count < 2) {
        problem_error(problems, 0, "there are fewer than two temperatures in the file");
        return false;
    }
    for (struct series *series = weather->series; series < weather->series + QUANTITIES; series++)
        if (series->count)
            qsort(series->items, series->count, sizeof *series->items, by_time);
    return true;
}
