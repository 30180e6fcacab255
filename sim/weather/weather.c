#include "sim/weather/weather.h"

#include "core/clock.h"
#include "core/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { HOUR_S = 3600, WIDEST_YEARLY_GAP_S = 7 * DAY_S };

void weather_add(struct weather *weather, enum quantity quantity, int64_t time_s, double value)
{
    struct series *series = &weather->series[quantity];
    *APPEND(series->items, series->count) = (struct observation){time_s, value};
}

int64_t weather_year_time(int month, int day, int64_t second)
{
    return civil_seconds(&(struct civil){.year = 1970, .month = month, .day = month == 2 && day == 29 ? 28 : day}) +
           second;
}

void weather_free(struct weather *weather)
{
    for (int i = 0; i < QUANTITIES; i++)
        free(weather->series[i].items);
    *weather = (struct weather){0};
}

static int64_t own_time(const struct weather *weather, int64_t unix_s)
{
    if (!weather->yearly)
        return unix_s;
    const struct civil at = civil_from_seconds(unix_s + weather->zone_s);
    return weather_year_time(at.month, at.day, at.hour * HOUR_S + at.minute * 60 + at.second);
}

/* The observations on either side of a time. A yearly series wraps round; another repeats its end. */
static void neighbours(const struct series *series, bool yearly, int64_t time_s, struct observation pair[2])
{
    size_t low = 0, high = series->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (series->items[middle].time_s <= time_s)
            low = middle + 1;
        else
            high = middle;
    }
    const size_t last = series->count - 1;
    pair[0] = series->items[low ? low - 1 : yearly ? last : 0];
    pair[1] = series->items[low <= last ? low : yearly ? 0 : last];
    if (yearly && !low)
        pair[0].time_s -= YEAR_S;
    if (yearly && low > last)
        pair[1].time_s += YEAR_S;
}

struct conditions weather_at(const struct weather *weather, int64_t unix_s)
{
    const int64_t time_s = own_time(weather, unix_s);
    struct conditions conditions = {0};
    for (int i = 0; i < QUANTITIES; i++) {
        if (!weather->series[i].count)
            continue;
        struct observation pair[2];
        neighbours(&weather->series[i], weather->yearly, time_s, pair);
        const int64_t span_s = pair[1].time_s - pair[0].time_s;
        const double share = span_s ? (double)(time_s - pair[0].time_s) / (double)span_s : 0;
        conditions.value[i] = pair[0].value + (pair[1].value - pair[0].value) * share;
    }
    return conditions;
}

bool weather_covers(const struct weather *weather, int64_t from_s, int64_t to_s, struct error *error)
{
    const struct series *series = &weather->series[WEATHER_TEMPERATURE];
    const int64_t first_s = series->items[0].time_s, last_s = series->items[series->count - 1].time_s;
    /* A logger's day seldom begins and ends on the stroke of midnight. */
    if (!weather->yearly)
        return (from_s >= first_s - LONG_GAP_S && to_s <= last_s + LONG_GAP_S + (weather->daily ? DAY_S : 0)) ||
               FAIL(error, "the weather runs only from %s to %s; choose --from and --days within that",
                    clock_text(first_s).text, clock_text(last_s).text);
    for (int64_t at_s = from_s; at_s < to_s; at_s += HOUR_S) {
        struct observation pair[2];
        const int64_t time_s = own_time(weather, at_s);
        neighbours(series, true, time_s, pair);
        if (pair[1].time_s - pair[0].time_s > WIDEST_YEARLY_GAP_S && time_s - pair[0].time_s > LONG_GAP_S &&
            pair[1].time_s - time_s > LONG_GAP_S)
            return FAIL(error, "the weather has no temperatures around %s", clock_text(at_s).text);
    }
    return true;
}
