/* The text of a schedule's periods, read and written. */
#include "gates/schedule.h"

#include "core/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Each take_ function steps over what it recognises, and otherwise leaves the text alone. */

static bool take(const char **text, const char *word)
{
    const char *at = *text + strspn(*text, " \t");
    const size_t length = strlen(word);
    if (strncasecmp(at, word, length) != 0 || (isalpha((unsigned char)*word) && isalpha((unsigned char)at[length])))
        return false;
    *text = at + length;
    return true;
}

static bool take_dash(const char **text)
{
    return take(text, "-") || take(text, "–");
}

/* Returns 0 for none. The hour of a time does not count as a number. */
static int take_number(const char **text, size_t fewest_digits, size_t most_digits)
{
    const char *at = *text + strspn(*text, " \t");
    const size_t length = strspn(at, "0123456789");
    if (length < fewest_digits || length > most_digits || at[length] == ':')
        return 0;
    *text = at + length;
    return atoi(at);
}

/* Returns minutes since midnight, or -1. */
static int take_time(const char **text)
{
    struct civil time;
    const char *rest = civil_parse_time(*text + strspn(*text, " \t"), &time);
    if (!rest || time.second)
        return -1;
    *text = rest;
    return time.hour * 60 + time.minute;
}

/* 23.12., 23.12.2026, dec 23 or 23 dec. Returns 0 for none. */
static int take_date(const char **text)
{
    const char *at = *text;
    int month = civil_parse_name(&at, month_names);
    const int day = take_number(&at, 1, 2);
    if (!month && !(month = civil_parse_name(&at, month_names)) && take(&at, ".")) {
        month = take_number(&at, 1, 2);
        take(&at, ".");
    }
    const int year = take_number(&at, 4, 4);
    if (month < 1 || month > 12 || day < 1 || day > civil_days_in_month(year ? year : 2024, month))
        return 0;
    *text = at;
    return year * 10000 + month * 100 + day;
}

static bool take_dates(const char **text, struct period *period)
{
    const char *at = *text;
    const int from = take_date(&at), to = take_dash(&at) ? take_date(&at) : from;
    if (period->from_date || !from || !to || (from > 9999) != (to > 9999) || (from > 9999 && to < from))
        return false;
    period->from_date = from;
    period->to_date = to;
    *text = at;
    return true;
}

/* easter, easter-2 or easter+1. */
static bool take_easter_day(const char **text, int *days)
{
    if (!take(text, "easter"))
        return false;
    const char *at = *text;
    const int sign = take(&at, "+") ? 1 : -(int)take_dash(&at);
    const char *digits = at;
    *days = sign * take_number(&at, 1, 3);
    if (sign && at != digits)
        *text = at;
    return true;
}

/* One such day, or two with .. or a dash between them. */
static bool take_easter(const char **text, struct period *period)
{
    const char *at = *text;
    int from, to;
    if (period->by_easter || !take_easter_day(&at, &from))
        return false;
    to = from;
    if ((take(&at, "..") || take_dash(&at)) && !take_easter_day(&at, &to))
        return false;
    period->by_easter = true;
    period->from_easter = from;
    period->to_easter = to;
    *text = at;
    return true;
}

static bool take_holidays(const char **text, struct period *period)
{
    if (!take(text, "holidays") && !take(text, "holiday"))
        return false;
    period->on_holidays = true;
    return true;
}

static bool take_weekdays(const char **text, struct period *period)
{
    const char *at = *text;
    const int from = civil_parse_name(&at, weekday_names),
              to = take_dash(&at) ? civil_parse_name(&at, weekday_names) : from;
    if (!from || !to)
        return false;
    for (int day = from; period->weekdays |= (uint8_t)(1u << day), day != to;)
        day = day % 7 + 1;
    take(&at, ",");
    *text = at;
    return true;
}

static bool take_month_days(const char **text, struct period *period)
{
    const char *at = *text;
    if (!take(&at, "day") && !take(&at, "days") && !period->month_days)
        return false;
    if (take(&at, "last")) {
        period->month_days |= LAST_DAY_OF_MONTH;
    } else {
        const int from = take_number(&at, 1, 2), to = take_dash(&at) ? take_number(&at, 1, 2) : from;
        if (from < 1 || from > 31 || to < 1 || to > 31)
            return false;
        for (int day = from; period->month_days |= 1u << day, day != to;)
            day = day % 31 + 1;
    }
    take(&at, ",");
    *text = at;
    return true;
}

/* 22:00-05:30, or after a single weekday also 16:00-mon 05:00. */
static bool take_times(const char **text, struct period *period)
{
    const char *at = *text;
    const int from = take_time(&at);
    if (period->minutes || from < 0 || from == DAY_MINUTES || !take_dash(&at))
        return false;
    const int last_day = civil_parse_name(&at, weekday_names), to = take_time(&at);
    if (to < 0 || (last_day && __builtin_popcount(period->weekdays) != 1))
        return false;
    const int cycle = last_day ? 7 * DAY_MINUTES : DAY_MINUTES;
    const int days = last_day ? last_day - __builtin_ctz(period->weekdays) : 0;
    period->from_minute = from;
    period->minutes = (days * DAY_MINUTES + to - from - 1 + 2 * cycle) % cycle + 1;
    *text = at;
    return true;
}

static bool parse_period(char *text, struct period *period, struct error *error)
{
    char *value = strchr(text, '=');
    *period = (struct period){.value = NAN};
    if (value) {
        *value++ = '\0';
        if (!number_parse(text_trim(value), &period->value) || fabs(period->value) > SCHEDULE_VALUE_LIMIT)
            return FAIL(error, "\"%s\" is not a period's value", text_trim(value));
    }
    const char *at = text_trim(text);
    if (!*at)
        return FAIL(error, "a period is empty; for no periods at all, write never");
    period->exception = take(&at, "except");
    if (!*at)
        return FAIL(error, "except needs days or times, as in except 17.1.2026");
    while (take(&at, "daily") || take_easter(&at, period) || take_holidays(&at, period) || take_weekdays(&at, period) ||
           take_dates(&at, period) || take_times(&at, period) || take_month_days(&at, period))
        continue;
    const char *rest = at;
    if (take(&rest, "except"))
        return FAIL(error, "except begins a period of its own, as in sat sun | except 17.1.2026");
    if (take(&rest, "easter"))
        return FAIL(error, "cannot read \"%.40s\"; write easter, easter+1 or easter-2..easter+1",
                    at + strspn(at, " \t"));
    if (*at)
        return FAIL(error, "cannot read \"%.40s\"; a period is like mon-fri 22:00-05:30, day 1-5 or 23.12.-2.1.",
                    at + strspn(at, " \t"));
    if (period->from_easter < EASTER_EARLIEST || period->to_easter > EASTER_LATEST ||
        period->from_easter > period->to_easter)
        return FAIL(error, "days around Easter run forwards, within easter%d..easter+%d", EASTER_EARLIEST,
                    EASTER_LATEST);
    if (!period->minutes)
        period->minutes = DAY_MINUTES;
    return true;
}

bool periods_parse(const char *text, void *field, struct error *error)
{
    struct periods *periods = field;
    char copy[DOCUMENT_LINE_LIMIT + 1], *rest = copy;
    text_copy(copy, sizeof copy, text);
    periods->count = 0;
    for (char *part; !text_is(text, "never") && (part = strsep(&rest, "|")); periods->count++) {
        if (periods->count == SCHEDULE_PERIODS)
            return FAIL(error, "a schedule has at most %d periods", SCHEDULE_PERIODS);
        if (!parse_period(part, &periods->items[periods->count], error))
            return false;
    }
    return true;
}

static void append_date(char *text, size_t size, int date)
{
    text_append(text, size, "%d.%d.", date % 100, date / 100 % 100);
    if (date > 9999)
        text_append(text, size, "%04d", date / 10000);
}

static void append_day(char *text, size_t size, const char *const *names, int day)
{
    if (names)
        text_append(text, size, "%.3s", names[day - 1]);
    else
        text_append(text, size, "%d", day);
}

static void append_runs(char *text, size_t size, uint64_t days, const char *const *names)
{
    for (int day = 1; day <= 31; day++) {
        const bool begins = day == 1 || !(days >> (day - 1) & 1), ends = !(days >> (day + 1) & 1);
        if (days >> day & 1 && (begins || ends)) {
            append_day(text, size, names, day);
            text_append(text, size, ends ? " " : "-");
        }
    }
}

static void append_easter_day(char *text, size_t size, const char *before, int days)
{
    text_append(text, size, "%seaster", before);
    if (days)
        text_append(text, size, "%+d", days);
}

/* Times that name their last day must follow a single weekday, so any others are written after them. */
static unsigned further_weekdays(const struct period *period)
{
    return period->minutes > DAY_MINUTES ? period->weekdays & (period->weekdays - 1u) : 0;
}

static void append_days(char *text, size_t size, const struct period *period, bool brief)
{
    if (period->from_date) {
        append_date(text, size, period->from_date);
        if (!brief || period->to_date != period->from_date) {
            text_append(text, size, "-");
            append_date(text, size, period->to_date);
        }
        text_append(text, size, " ");
    }
    if (period->by_easter) {
        append_easter_day(text, size, "", period->from_easter);
        if (period->to_easter != period->from_easter)
            append_easter_day(text, size, "..", period->to_easter);
        text_append(text, size, " ");
    }
    if (period->on_holidays)
        text_append(text, size, "holidays ");
    if (period->month_days)
        text_append(text, size, period->month_days & LAST_DAY_OF_MONTH ? "day last " : "day ");
    append_runs(text, size, period->month_days, NULL);
    append_runs(text, size, period->weekdays & ~further_weekdays(period), weekday_names);
}

static void append_times(char *text, size_t size, const struct period *period)
{
    const int end = period->from_minute + period->minutes;
    text_append(text, size, "%02d:%02d-", period->from_minute / 60, period->from_minute % 60);
    if (period->minutes > DAY_MINUTES)
        text_append(text, size, "%.3s ", weekday_names[(__builtin_ctz(period->weekdays) - 1 + end / DAY_MINUTES) % 7]);
    text_append(text, size, "%02d:%02d", end == DAY_MINUTES && period->minutes <= DAY_MINUTES ? 24 : end / 60 % 24,
                end % 60);
}

static void format(const struct period *period, bool brief, char *text, size_t size)
{
    text_copy(text, size, period->exception ? "except " : "");
    const size_t before_days = strlen(text);
    append_days(text, size, period, brief);
    if (brief && strlen(text) > before_days && !period->from_minute && period->minutes == DAY_MINUTES)
        text[strlen(text) - 1] = '\0';
    else
        append_times(text, size, period);
    if (further_weekdays(period)) {
        text_append(text, size, " ");
        append_runs(text, size, further_weekdays(period), weekday_names);
        text[strlen(text) - 1] = '\0';
    }
    if (!isnan(period->value))
        text_append(text, size, " = %s", number_text(period->value).text);
}

void period_format(const struct period *period, char *text, size_t size)
{
    format(period, false, text, size);
}

void period_format_short(const struct period *period, char *text, size_t size)
{
    format(period, true, text, size);
}

int periods_find(const struct periods *periods, const struct period *period)
{
    char wanted[PERIOD_TEXT_SIZE], text[PERIOD_TEXT_SIZE];
    period_format(period, wanted, sizeof wanted);
    for (int i = 0; i < periods->count; i++) {
        period_format(&periods->items[i], text, sizeof text);
        if (!strcmp(text, wanted))
            return i;
    }
    return -1;
}

char *periods_replace(const char *text, int index, const char *period)
{
    /* Each bar may gain two blanks. */
    const size_t size = 3 * strlen(text) + (period ? strlen(period) : 0) + sizeof " | never";
    char *copy = duplicate(text), *rest = *text && !text_is(text, "never") ? copy : NULL, *result = allocate(size, 1);
    int count = 0;
    for (char *part; (part = strsep(&rest, "|")); count++) {
        const char *kept = count == index ? period : text_trim(part);
        if (kept)
            text_append(result, size, "%s%s", *result ? " | " : "", kept);
    }
    if (period && index >= count)
        text_append(result, size, "%s%s", *result ? " | " : "", period);
    if (!*result)
        text_copy(result, size, "never");
    free(copy);
    return result;
}
