#include "core/readings/zone.h"

#include "core/clock.h"
#include "core/readings/words.h"
#include "core/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char *read_signed_offset(const char *text, int *offset_s)
{
    const size_t digits = strspn(text + 1, "0123456789");
    if (digits != 1 && digits != 2 && digits != 4)
        return NULL;
    const int number = (int)strtol(text + 1, NULL, 10);
    const char *end = text + 1 + digits;
    int hours = number, minutes = 0;
    if (digits == 4) {
        hours = number / 100;
        minutes = number % 100;
    } else if (*end == ':' && strspn(end + 1, "0123456789") == 2) {
        minutes = (int)strtol(end + 1, NULL, 10);
        end += 3;
    }
    *offset_s = (*text == '-' ? -60 : 60) * (hours * 60 + minutes);
    return hours <= 14 && minutes < 60 ? end : NULL;
}

const char *zone_read_offset(const char *folded, int *offset_s)
{
    static const struct {
        const char *names;
        int hours;
    } zones[] = {{"z|utc|gmt", 0}, {"cet|mez|sec", 1}, {"cest|mesz|selc|eet", 2}, {"eest", 3}, {"edt", -4},
                 {"est|cdt", -5},  {"mdt", -6},        {"mst|pdt", -7},           {"pst", -8}};
    if (*folded == '+' || *folded == '-')
        return read_signed_offset(folded, offset_s);
    const size_t length = words_letters(folded);
    for (size_t i = 0; i < COUNT(zones); i++) {
        if (!words_list_has(zones[i].names, folded, length))
            continue;
        const char *sign = folded + length + strspn(folded + length, " ");
        *offset_s = zones[i].hours * 3600;
        if (!zones[i].hours && (*sign == '+' || *sign == '-') && isdigit((unsigned char)sign[1]))
            return read_signed_offset(sign, offset_s);
        return folded + length;
    }
    return NULL;
}

static bool find_name(const char *text, struct zone *zone)
{
    for (const char *at = text; *at;) {
        size_t length = 0;
        while (isalnum((unsigned char)at[length]) || (length && at[length] && strchr("/_+-", at[length])))
            length++;
        struct zone found = {.kind = ZONE_NAMED};
        text_format(found.name, sizeof found.name, "%.*s", (int)length, at);
        if (strchr(found.name, '/') && clock_zone_exists(found.name)) {
            *zone = found;
            return true;
        }
        at += length ? length : 1;
    }
    return false;
}

static bool find_offset(const char *text, int *offset_s)
{
    const struct folded folded = words_fold(text);
    for (const char *at = folded.text; *at;) {
        const size_t length = words_letters(at);
        /* Among other words, "z" is a preposition, "sec" may be seconds, and "-5" any number. */
        const bool signed_clock = strchr("+-", *at) && (at == folded.text || !isalnum((unsigned char)at[-1])) &&
                                  strspn(at + 1, "0123456789:") >= 4;
        const bool named = length > 1 && (strncmp(at, "sec", 3) != 0 || strstr(text, "SEČ"));
        if ((signed_clock || named) && zone_read_offset(at, offset_s))
            return true;
        at += length ? length : 1;
    }
    return false;
}

bool zone_find(const char *text, struct zone *zone)
{
    int offset_s;
    if (find_name(text, zone))
        return true;
    /* People write CET for the whole year's clock, but MEZ and SEČ for winter time alone. */
    if (words_mention(text, "cet") || (words_mention(text, "mez|sec") && words_mention(text, "mesz|selc")))
        *zone = (struct zone){.kind = ZONE_NAMED, .name = "Europe/Prague"};
    else if (words_mention(text, "local|mistni|ortszeit|lokal|lokalzeit"))
        *zone = (struct zone){.kind = ZONE_OF_STATION};
    else if (find_offset(text, &offset_s))
        *zone = (struct zone){.kind = ZONE_FIXED, .offset_s = offset_s};
    else
        return false;
    return true;
}

static int64_t offset_at(const struct zone *zone, int64_t unix_s)
{
    return clock_offset_s(zone->kind == ZONE_NAMED ? zone->name : NULL, unix_s);
}

void zone_resolve(struct zone *zone, int64_t wall_s, int64_t pass_s[2])
{
    if (zone->kind == ZONE_FIXED) {
        pass_s[0] = pass_s[1] = wall_s - zone->offset_s;
        return;
    }
    if (!zone->day_known || zone->day != wall_s / DAY_S) {
        zone->day_known = true;
        zone->day = wall_s / DAY_S;
        zone->before_s = offset_at(zone, (zone->day - 2) * DAY_S);
        zone->after_s = offset_at(zone, (zone->day + 2) * DAY_S);
    }
    pass_s[0] = pass_s[1] = wall_s - zone->before_s;
    if (zone->before_s == zone->after_s || offset_at(zone, wall_s - zone->after_s) != zone->after_s)
        return;
    pass_s[1] = wall_s - zone->after_s;
    if (offset_at(zone, pass_s[0]) != zone->before_s)
        pass_s[0] = pass_s[1];
}
