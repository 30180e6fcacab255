/* Monotonic time, wall time and the station's calendar. */
#pragma once

#include "core/error.h"
#include "core/number.h"

struct civil {
    int year, month, day; /* month and day count from 1 */
    int hour, minute, second;
    int weekday; /* Monday is 1; filled in, never read */
};

/* The time that one scan is given. */
struct moment {
    int step_ms;     /* monotonic time since the last scan; all durations count this */
    int64_t wall_ms; /* Unix time, which may jump */
    struct civil local;
};

int64_t clock_monotonic_ms(void);
int64_t clock_wall_ms(void);
void clock_sleep_ms(int64_t ms);

/* A process has one time zone, the station's. "" is the computer's own. */
bool clock_zone_exists(const char *zone);
void clock_use_zone(const char *zone);

/* Moves a moment on. The zone is asked only when the minute changes. */
void moment_advance(struct moment *moment, int step_ms, int64_t wall_ms);

/* The calendar with no zone: seconds since 1970 as if the fields were UTC, and back. */
int64_t civil_seconds(const struct civil *civil);
struct civil civil_from_seconds(int64_t seconds);
int civil_days_in_month(int year, int month);

/* Local time of Unix seconds, and back. A repeated hour is taken as its first pass; a skipped one moves on. */
struct civil clock_local(int64_t unix_s);
int64_t clock_unix(const struct civil *local);

/* Seconds east of UTC in a zone, or for NULL in the station's. Another zone is slow, and borrows the process's TZ. */
int64_t clock_offset_s(const char *zone, int64_t unix_s);

/* 2026-01-15 05:59:00, in local time. */
struct label clock_text(int64_t unix_s);

/* Reads 2026-01-15, 2026/01/15 or 15.1.2026, then an optional time such as 5:59, T05:59:00 or 5:59 PM.
 * Returns what is left of the text, or NULL. 24:00 becomes midnight of the next day. */
const char *civil_parse(const char *text, struct civil *civil);

/* Reads only the time of day into `civil`, likewise. It leaves hour 24 as it is. */
const char *civil_parse_time(const char *text, struct civil *civil);

/* Reads a whole text as civil_parse does, to Unix seconds. It is local time unless Z or +01:00 follows. */
bool clock_parse(const char *text, int64_t *unix_s);

/* Steps over an English name, of which three letters are enough. Returns its number from 1, or 0 for none. */
extern const char *const weekday_names[], *const month_names[];
int civil_parse_name(const char **text, const char *const *names);
