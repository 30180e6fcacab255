#include "core/clock.h"

#include "core/text.h"

#include <ctype.h>
#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

/* The C library keeps the zone in the environment, which is not safe to change beside a reader. */
static pthread_mutex_t zone_lock = PTHREAD_MUTEX_INITIALIZER;

static int64_t read_ms(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * SECOND_MS + now.tv_nsec / 1000000;
}

int64_t clock_monotonic_ms(void)
{
    return read_ms(CLOCK_MONOTONIC);
}

int64_t clock_wall_ms(void)
{
    return read_ms(CLOCK_REALTIME);
}

void clock_sleep_ms(int64_t ms)
{
    struct timespec left = {.tv_sec = (time_t)(ms / SECOND_MS), .tv_nsec = (long)(ms % SECOND_MS) * 1000000};
    while (ms > 0 && nanosleep(&left, &left) != 0 && errno == EINTR)
        continue;
}

bool clock_zone_exists(const char *zone)
{
    if (!*zone || !strcmp(zone, "UTC"))
        return true;
    if (strstr(zone, ".."))
        return false;
    char *path = allocate_text("/usr/share/zoneinfo/%s", zone);
    FILE *file = fopen(path, "rbe");
    char magic[4];
    const bool exists = file && fread(magic, 1, sizeof magic, file) == sizeof magic && !memcmp(magic, "TZif", 4);
    if (file)
        fclose(file);
    free(path);
    return exists;
}

void clock_use_zone(const char *zone)
{
    static bool started;
    static const char *computer_zone; /* TZ as the process was given it, or NULL */
    pthread_mutex_lock(&zone_lock);
    const char *current = getenv("TZ");
    if (!started && current)
        computer_zone = duplicate(current);
    started = true;
    const char *wanted = *zone ? zone : computer_zone;
    if (!wanted)
        unsetenv("TZ");
    else if (!current || strcmp(current, wanted) != 0)
        setenv("TZ", wanted, 1);
    tzset();
    pthread_mutex_unlock(&zone_lock);
}

int civil_days_in_month(int year, int month)
{
    if (month == 2)
        return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) ? 29 : 28;
    return month == 4 || month == 6 || month == 9 || month == 11 ? 30 : 31;
}

int64_t civil_seconds(const struct civil *civil)
{
    const int64_t years = civil->year - 1;
    int64_t days = years * 365 + years / 4 - years / 100 + years / 400 - 719162 + civil->day - 1;
    for (int month = 1; month < civil->month; month++)
        days += civil_days_in_month(civil->year, month);
    return days * DAY_S + civil->hour * 3600 + civil->minute * 60 + civil->second;
}

struct civil civil_from_seconds(int64_t seconds)
{
    const int in_day = (int)((seconds % DAY_S + DAY_S) % DAY_S);
    const int64_t days = (seconds - in_day) / DAY_S;
    struct civil civil = {.year = 1971 + (int)floor((double)days / 365.2425), .month = 1, .day = 1};
    while (civil_seconds(&civil) > seconds)
        civil.year--;
    civil.day += (int)(days - civil_seconds(&civil) / DAY_S);
    while (civil.day > civil_days_in_month(civil.year, civil.month))
        civil.day -= civil_days_in_month(civil.year, civil.month++);
    civil.hour = in_day / 3600;
    civil.minute = in_day / 60 % 60;
    civil.second = in_day % 60;
    civil.weekday = (int)(((days + 3) % 7 + 7) % 7) + 1;
    return civil;
}

/* With the lock held. NULL is no TZ at all. */
static void switch_zone(const char *zone)
{
    if (zone)
        setenv("TZ", zone, 1);
    else
        unsetenv("TZ");
    tzset();
}

int64_t clock_offset_s(const char *zone, int64_t unix_s)
{
    const time_t when = (time_t)unix_s;
    struct tm fields = {0};
    pthread_mutex_lock(&zone_lock);
    const char *current = zone ? getenv("TZ") : NULL;
    char *own = current ? duplicate(current) : NULL;
    if (zone)
        switch_zone(zone);
    localtime_r(&when, &fields);
    if (zone)
        switch_zone(own);
    pthread_mutex_unlock(&zone_lock);
    free(own);
    return fields.tm_gmtoff;
}

struct civil clock_local(int64_t unix_s)
{
    return civil_from_seconds(unix_s + clock_offset_s(NULL, unix_s));
}

int64_t clock_unix(const struct civil *local)
{
    const int64_t naive = civil_seconds(local);
    const int64_t before = clock_offset_s(NULL, naive - DAY_S);
    const int64_t after = clock_offset_s(NULL, naive + DAY_S);
    if (clock_offset_s(NULL, naive - before) != before && clock_offset_s(NULL, naive - after) == after)
        return naive - after;
    return naive - before;
}

void moment_advance(struct moment *moment, int step_ms, int64_t wall_ms)
{
    if (!moment->local.year || wall_ms < 0 || wall_ms / MINUTE_MS != moment->wall_ms / MINUTE_MS)
        moment->local = clock_local(wall_ms / SECOND_MS);
    else
        moment->local.second = (int)(wall_ms / SECOND_MS % 60);
    moment->step_ms = step_ms;
    moment->wall_ms = wall_ms;
}

struct label clock_text(int64_t unix_s)
{
    const struct civil local = clock_local(unix_s);
    struct label label;
    text_format(label.text, sizeof label.text, "%04d-%02d-%02d %02d:%02d:%02d", local.year, local.month, local.day,
                local.hour, local.minute, local.second);
    return label;
}

/* Reads up to `most` digits. Returns how many there were. */
static int read_digits(const char **text, int most, int *value)
{
    int count = 0;
    for (*value = 0; count < most && isdigit((unsigned char)**text); count++)
        *value = *value * 10 + *(*text)++ - '0';
    return count;
}

static bool skip(const char **text, char expected)
{
    if (**text != expected)
        return false;
    ++*text;
    return true;
}

const char *civil_parse_time(const char *text, struct civil *civil)
{
    civil->second = 0;
    if (!read_digits(&text, 2, &civil->hour) || !skip(&text, ':') || read_digits(&text, 2, &civil->minute) != 2)
        return NULL;
    if (skip(&text, ':')) {
        if (read_digits(&text, 2, &civil->second) != 2)
            return NULL;
        if (*text == '.' && isdigit((unsigned char)text[1]))
            text += 1 + strspn(text + 1, "0123456789");
    }
    const char *half = text + strspn(text, " ");
    if (!strncasecmp(half, "am", 2) || !strncasecmp(half, "pm", 2)) {
        if (civil->hour < 1 || civil->hour > 12)
            return NULL;
        civil->hour = civil->hour % 12 + (tolower((unsigned char)*half) == 'p' ? 12 : 0);
        text = half + 2;
    }
    const bool midnight = civil->hour == 24 && !civil->minute && !civil->second;
    return (civil->hour < 24 || midnight) && civil->minute < 60 && civil->second < 60 ? text : NULL;
}

const char *civil_parse(const char *text, struct civil *civil)
{
    struct civil date = {0};
    int part[3], digits[3];
    char separator = 0;
    for (int i = 0; i < 3; i++) {
        digits[i] = read_digits(&text, 4, &part[i]);
        if (i == 0)
            separator = *text;
        if (!digits[i] || !separator || !strchr("-./", separator) || (i < 2 && !skip(&text, separator)))
            return NULL;
        if (i < 2 && separator == '.')
            skip(&text, ' ');
    }
    /* With the year last, only dots say that the day comes first. */
    const bool year_first = digits[0] == 4;
    if (!year_first && (separator != '.' || digits[2] != 4))
        return NULL;
    date.year = part[year_first ? 0 : 2];
    date.month = part[1];
    date.day = part[year_first ? 2 : 0];
    if (date.year < 1900 || date.year > 2200 || date.month < 1 || date.month > 12 || date.day < 1 ||
        date.day > civil_days_in_month(date.year, date.month))
        return NULL;
    const char *time = text + strspn(text, " \tTt");
    if (time > text && isdigit((unsigned char)*time))
        text = civil_parse_time(time, &date);
    if (text)
        *civil = civil_from_seconds(civil_seconds(&date));
    return text;
}

bool clock_parse(const char *text, int64_t *unix_s)
{
    struct civil civil;
    text = civil_parse(text, &civil);
    if (!text)
        return false;
    text += strspn(text, " \t");
    if (!*text) {
        *unix_s = clock_unix(&civil);
        return true;
    }
    int hours = 0, minutes = 0;
    const int sign = *text == '-' ? -1 : 1;
    if (!text_is(text, "Z") && !text_is(text, "UTC")) {
        if (!(skip(&text, '+') || skip(&text, '-')) || read_digits(&text, 2, &hours) != 2)
            return false;
        skip(&text, ':');
        if (read_digits(&text, 2, &minutes) == 1 || *text || hours > 14 || minutes > 59)
            return false;
    }
    *unix_s = civil_seconds(&civil) - sign * (hours * 3600 + minutes * 60);
    return true;
}

const char *const weekday_names[] = {"monday", "tuesday",  "wednesday", "thursday",
                                     "friday", "saturday", "sunday",    NULL};
const char *const month_names[] = {"january", "february",  "march",   "april",    "may",      "june", "july",
                                   "august",  "september", "october", "november", "december", NULL};

int civil_parse_name(const char **text, const char *const *names)
{
    const char *at = *text + strspn(*text, " \t");
    size_t length = 0;
    while (isalpha((unsigned char)at[length]))
        length++;
    for (int i = 0; names[i] && length >= 3; i++) {
        if (!strncasecmp(at, names[i], length)) {
            *text = at + length;
            return i + 1;
        }
    }
    return 0;
}
