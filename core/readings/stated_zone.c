#include "core/readings/stated_zone.h"

#include "core/text.h"

#include <stdlib.h>
#include <string.h>

static bool read_value(const char *key, const char *value, struct zone *zone)
{
    const bool seconds = words_mention(key, "seconds");
    double number;
    if (!number_parse(value, &number))
        return !seconds && zone_find(value, zone);
    const double offset_s = number * (seconds ? 1 : 3600);
    if (fabs(offset_s) > 14 * 3600 || fmod(offset_s, 900) != 0)
        return false;
    *zone = (struct zone){.kind = ZONE_FIXED, .offset_s = (int)offset_s};
    return true;
}

static enum statement find_key(const struct row *row, const struct row *below, struct zone *zone)
{
    enum statement statement = ZONE_NOT_STATED;
    for (int i = 0; i < row->count; i++) {
        char *key = row->field[i], *value = key + strcspn(key, ":=");
        if (*value)
            *value++ = '\0';
        /* A heating zone or a sensor's offset says nothing of time. */
        if (words_title_role(key) != TITLE_ZONE ||
            !words_mention(key, "utc|gmt|timezone|time|tz|zeitzone|casove|casova"))
            continue;
        const char *beside = *value ? text_trim(value) : row_cell(row, i + 1);
        const bool known = read_value(key, beside, zone) || (!*value && read_value(key, row_cell(below, i), zone));
        /* Open-Meteo keeps its utc_offset_seconds all year, whatever zone it also names. */
        if (words_mention(key, "seconds"))
            return known ? ZONE_STATED : ZONE_WRONG;
        if (statement != ZONE_STATED)
            statement = known ? ZONE_STATED : ZONE_NOT_UNDERSTOOD;
    }
    return statement;
}

/* As in "All data in UTC+1". After a date or a time, a zone is only that one's. */
static bool names_zone_alone(const char *line)
{
    const char *digit = strpbrk(line, "0123456789");
    return words_mention(line, "utc|gmt|cet|mez") && (!digit || (digit > line && strchr("+-", digit[-1])));
}

enum statement stated_zone_in_metadata(const char *line, const char *below, struct zone *zone)
{
    struct row row, next;
    char *copy = duplicate(line), *next_copy = duplicate(below);
    char separator = row_separator(line);
    if (separator == ' ')
        separator = ',';
    row_split(&row, copy, separator);
    row_split(&next, next_copy, separator);
    const enum statement statement = find_key(&row, &next, zone);
    free(copy);
    free(next_copy);
    if (statement == ZONE_STATED || statement == ZONE_WRONG)
        return statement;
    /* "Export time 10:00 UTC" speaks only of itself. */
    const bool of_times = words_mention(line, "time|times|timestamps|timezone|dates|cas|casy|case|casove|zeit|zeiten|"
                                              "zeitzone|zeitangaben|zeitstempel|uhrzeit|stundenwerte");
    if (words_mention(line, "export|exported|created|generated|printed|download|downloaded|erstellt|exportu"))
        return statement;
    return (of_times || names_zone_alone(line)) && zone_find(line, zone) ? ZONE_STATED : statement;
}

bool stated_zone_in_titles(const struct row *titles, const struct time_columns *time, struct zone *zone)
{
    bool dwd_portal = false;
    for (int i = 0; i < titles->count; i++)
        dwd_portal |= text_is(titles->field[i], "SDO_ID");
    for (int i = 0; i < titles->count; i++) {
        if (!time_columns_include(time, i))
            continue;
        /* The German weather service's MESS_DATUM is UTC, unless it adds another time. */
        const bool dwd = words_mention(titles->field[i], "mess") && words_mention(titles->field[i], "datum") &&
                         !words_mention(titles->field[i], "woz|mez");
        if (zone_find(dwd ? "UTC" : titles->field[i], zone))
            return true;
    }
    return dwd_portal && zone_find("UTC", zone);
}
