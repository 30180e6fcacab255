#include "core/readings/stamp.h"

#include "core/readings/words.h"
#include "core/readings/zone.h"
#include "core/text.h"

#include <ctype.h>
#include <string.h>

static int count_digits(const char *text)
{
    return (int)strspn(text, "0123456789");
}

static int take_digits(const char **text, int count)
{
    int value = 0;
    for (; count > 0; count--)
        value = value * 10 + *(*text)++ - '0';
    return value;
}

bool stamp_is_valid(const struct stamp *stamp)
{
    const struct civil *at = &stamp->civil;
    if (at->year < 1700 || at->year > 2200 || at->month < 1 || at->month > 12)
        return false;
    if (at->day < 1 || at->day > civil_days_in_month(at->year, at->month))
        return false;
    return at->minute < 60 && at->second < 60 && at->hour * 3600 + at->minute * 60 + at->second <= DAY_S;
}

/* A number, or with no digits a month by name. */
struct date_part {
    int value, digits;
    char next; /* the separator after it */
};

static const char *read_date_part(const char *text, struct date_part *part)
{
    const size_t letters = words_letters(text);
    part->digits = count_digits(text);
    if (part->digits > 4)
        return NULL;
    part->value = letters ? words_month(text, letters) : take_digits(&text, part->digits);
    if (!part->value && !part->digits)
        return NULL;
    text += letters;
    if (words_list_has("st|nd|rd|th", text, words_letters(text)))
        text += 2;
    part->next = *text;
    return text;
}

static bool arrange_date(const struct date_part part[3], enum date_order order, struct stamp *stamp)
{
    const bool named = !part[0].digits || !part[1].digits;
    if (!named && (part[0].next != part[1].next || !strchr("-./", part[0].next)))
        return false;
    int year = 2, month = 1, day = 0;
    if (part[0].digits == 4) {
        year = 0;
        day = 2;
    } else if (!named && part[0].next != '.') {
        stamp->needs_order = true;
        if (part[0].value > 12 || part[1].value > 12)
            stamp->order = part[0].value > 12 ? ORDER_DAY_FIRST : ORDER_MONTH_FIRST;
        day = (order ? order : stamp->order) == ORDER_MONTH_FIRST;
        month = !day;
    } else if (!part[0].digits) {
        month = 0;
        day = 1;
    }
    stamp->short_year = part[year].digits == 2;
    stamp->civil = (struct civil){.year = part[year].value, .month = part[month].value, .day = part[day].value};
    if (stamp->short_year)
        stamp->civil.year += stamp->civil.year < 69 ? 2000 : 1900;
    return part[day].digits && (stamp->short_year || part[year].digits == 4);
}

/* Reads hh, hhmm or hhmmss. */
static const char *read_packed_clock(const char *text, struct civil *civil)
{
    const int digits = count_digits(text);
    if (digits < 1 || digits > 6)
        return NULL;
    civil->hour = take_digits(&text, 2 - digits % 2);
    civil->minute = take_digits(&text, digits > 2 ? 2 : 0);
    civil->second = take_digits(&text, digits > 4 ? 2 : 0);
    return text;
}

/* Reads the time of day, a zone, or both, to the end of the text. */
static bool read_clock_and_zone(const char *text, bool may_be_packed, struct stamp *stamp)
{
    const int digits = count_digits(text);
    if (digits) {
        struct label full;
        const char *half = text + digits + strspn(text + digits, " ");
        stamp->has_clock = true;
        if (words_list_has("am|pm", half, strlen(half))) {
            text_format(full.text, sizeof full.text, "%.*s:00%s", digits, text, half);
            return civil_parse_time(full.text, &stamp->civil) != NULL;
        }
        if (text[digits] == ':')
            text = civil_parse_time(text, &stamp->civil);
        else
            text = may_be_packed ? read_packed_clock(text, &stamp->civil) : NULL;
    }
    if (!text)
        return false;
    const char *zone = text + strspn(text, " ");
    if (!*zone || (digits && words_list_has("uhr|h|hod|hod.", zone, strlen(zone))))
        return true;
    /* In "06:00 -12,5" and "06:00 UTC -1,5" the number is a value. */
    const bool signed_number = strchr("+-", *zone) && strlen(zone) < 4;
    if (signed_number && (strlen(zone) < 3 || !digits || (zone > text && zone[1] != '0')))
        return false;
    if ((strstr(zone, " -") || strstr(zone, " +")) && !strchr(zone, ':'))
        return false;
    text = zone_read_offset(zone, &stamp->offset_s);
    stamp->has_offset = true;
    return text && (!*text || !strcmp(text, " utc"));
}

static bool read_after_date(const char *text, struct stamp *stamp)
{
    if (*text == 't' && isdigit((unsigned char)text[1]))
        return read_clock_and_zone(text + 1, true, stamp);
    text += strspn(text, " \t,._");
    if (words_list_has("t|at|um|v", text, words_letters(text)))
        text += words_letters(text);
    else if (!strncmp(text, "- ", 2))
        text++;
    return read_clock_and_zone(text + strspn(text, " "), false, stamp);
}

/* C and Java print the year last: Jan 15 06:00:00 CET 2026. This moves it to the date. */
static void move_last_year(char *text, size_t size)
{
    char *year = strrchr(text, ' '), *clock = strchr(text, ':');
    if (!words_letters(text) || !year || !clock || clock > year || count_digits(year + 1) != 4 || year[5])
        return;
    while (clock > text && *clock != ' ')
        clock--;
    struct folded moved;
    text_format(moved.text, sizeof moved.text, "%.*s%s%.*s", (int)(clock - text), text, year, (int)(year - clock),
                clock);
    text_copy(text, size, moved.text);
}

static bool read_text(const char *written, enum date_order order, struct stamp *stamp)
{
    struct folded folded = words_fold(written + (*written == '\'' || *written == '='));
    struct date_part part[3];
    move_last_year(folded.text, sizeof folded.text);
    const char *text = folded.text;
    if (words_letters(text) && words_is_weekday(text, words_letters(text)))
        text += words_letters(text) + strspn(text + words_letters(text), "., ");
    for (int i = 0; i < 3 && text; i++)
        text = read_date_part(text + (i ? strspn(text, "-./, ") : 0), &part[i]);
    return text && arrange_date(part, order, stamp) && read_after_date(text, stamp);
}

/* 2.02601E+09 is what a spreadsheet leaves of a time. */
static bool is_rounded_off(const char *text)
{
    return strstr(text, "E+") && strcspn(text, "E") < 8;
}

struct label stamp_plain_number(const char *text)
{
    struct label plain = {""};
    double number;
    const char *rest = text + count_digits(text);
    const char mark = *rest;
    int groups = 0;
    for (; mark && strchr(",. '", mark) && *rest == mark && count_digits(rest + 1) == 3; rest += 4)
        groups++;
    if (groups > 1 && !*rest) {
        for (; *text; text++)
            if (*text != mark)
                text_append(plain.text, sizeof plain.text, "%c", *text);
    } else if (mark && !is_rounded_off(text) && number_parse(text, &number) && number == floor(number)) {
        text_format(plain.text, sizeof plain.text, "%.0f", number);
    } else {
        text_copy(plain.text, sizeof plain.text, text);
    }
    return plain;
}

static bool read_digits(const char *written, struct stamp *stamp)
{
    const struct folded folded = words_fold(written);
    const char *text = folded.text;
    const int digits = count_digits(text);
    if (digits < 8 || digits % 2)
        return false;
    stamp->civil.year = take_digits(&text, 4);
    stamp->civil.month = take_digits(&text, 2);
    stamp->civil.day = take_digits(&text, 2);
    if (digits == 8 && *text != ' ')
        return read_after_date(text, stamp);
    return read_clock_and_zone(text + strspn(text, " "), true, stamp);
}

/* A serial is cut to a few decimals, so it means the whole minute if that lies within half of its last digit. */
static int64_t days_as_seconds(const char *text, double days)
{
    const char *mark = strpbrk(text, ".,");
    const double seconds = days * DAY_S, minute = round(seconds / 60) * 60;
    const double precision_s = DAY_S * pow(10, mark ? -count_digits(mark + 1) : 0) / 2;
    return llround(fabs(seconds - minute) <= precision_s ? minute : seconds);
}

static bool read_count(const char *text, enum stamp_form form, struct stamp *stamp)
{
    enum { SERIAL_OF_1970 = 25569 };
    double number;
    if (!number_parse(text, &number) || is_rounded_off(text))
        return false;
    if (form == STAMP_SERIAL) {
        if (number < 18264 || number > 73051) /* 1950 to 2100 */
            return false;
        stamp->civil = civil_from_seconds(days_as_seconds(text, number) - (int64_t)SERIAL_OF_1970 * DAY_S);
        stamp->has_clock = number != floor(number);
        return true;
    }
    for (int finer = 0; finer < 3 && number > 1e11; finer++)
        number /= 1000;
    if (number <= 3e8 || number >= 5e9)
        return false;
    stamp->civil = civil_from_seconds((int64_t)number);
    stamp->has_clock = stamp->has_offset = true;
    return true;
}

bool stamp_read(const char *text, enum stamp_form form, enum date_order order, struct stamp *stamp)
{
    *stamp = (struct stamp){0};
    if (form == STAMP_TEXT)
        return read_text(text, order, stamp) && stamp_is_valid(stamp);
    const struct label plain = stamp_plain_number(text);
    return (form == STAMP_DIGITS ? read_digits(plain.text, stamp) : read_count(plain.text, form, stamp)) &&
           stamp_is_valid(stamp);
}

bool stamp_read_clock(const char *text, enum stamp_form form, struct stamp *stamp)
{
    struct folded folded = words_fold(text);
    char *mark = folded.text + count_digits(folded.text);
    double days;
    if (form == STAMP_SERIAL && number_parse(text, &days) && days >= 0 && days < 1) {
        stamp->civil = civil_from_seconds(civil_seconds(&stamp->civil) + days_as_seconds(text, days));
        stamp->has_clock = true;
        return true;
    }
    if (*mark == '.' && count_digits(mark + 1) == 2)
        *mark = ':';
    return mark > folded.text && read_clock_and_zone(folded.text, true, stamp) && stamp_is_valid(stamp);
}

enum date_order stamp_find_order(const char *line)
{
    for (const char *at = line; *at; at += count_digits(at) ? count_digits(at) : 1) {
        struct label date;
        struct stamp stamp;
        const size_t length = strspn(at, "0123456789/-");
        if (length < 8 || length > 10)
            continue;
        text_format(date.text, sizeof date.text, "%.*s", (int)length, at);
        if (stamp_read(date.text, STAMP_TEXT, ORDER_UNKNOWN, &stamp) && stamp.order && !stamp.short_year)
            return stamp.order;
    }
    return ORDER_UNKNOWN;
}
