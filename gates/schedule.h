/* The schedules U1 to U47. Each is a test of local wall time, so restarts and clock changes need no special case. */
#pragma once

#include "core/settings/settings.h"
#include "gates/holidays.h"

enum { SCHEDULE_PERIODS = 24, DAY_MINUTES = 24 * 60, LAST_DAY_OF_MONTH = 1, SCHEDULE_VALUE_LIMIT = 1000000 };

/* Days from Easter Sunday. Within these, a day stays in Easter's own year. */
enum { EASTER_EARLIEST = -80, EASTER_LATEST = 250 };

enum { PERIOD_TEXT_SIZE = 240 };

/* It starts on each day that passes all its filters, and belongs to that day however long it lasts. */
struct period {
    uint8_t weekdays;       /* bit 1 is Monday; 0 for any */
    uint32_t month_days;    /* bit 1 is the 1st and bit 0 the last; 0 for any */
    int from_date, to_date; /* 1223 for 23 December of any year, 20261223 for one year's; 0 for any */
    bool by_easter;
    int from_easter, to_easter;
    bool on_holidays;
    bool exception; /* it overrules the ordinary periods */
    int from_minute, minutes;
    double value; /* NaN for the schedule's own, or in an exception for 0 */
};

struct periods {
    struct period items[SCHEDULE_PERIODS];
    int count;
};

struct schedule {
    int index;
    struct periods periods;
    double value;
    enum country holidays;
    bool whole_holidays; /* its section names a country and no period says when, so they count as whole days */
};

/* The country that [station] names. */
enum country schedule_read_country(struct reader *reader);

void schedule_read(struct schedule *schedule, struct reader *reader, struct section *section, int index,
                   enum country country);

/* Whether a period is wasted because larger values always win over it; `why` then says what to write. */
bool schedule_overrules(const struct schedule *schedule, const struct period *period, struct error *why);

/* Fills a struct periods. The signature is that of a CUSTOM setting. */
bool periods_parse(const char *text, void *field, struct error *error);

/* The text that periods_parse reads back. */
void period_format(const struct period *period, char *text, size_t size);

/* Likewise, without the times of whole days and the second date of a single day. */
void period_format_short(const struct period *period, char *text, size_t size);

static inline bool period_is_once(const struct period *period)
{
    return period->from_date > 9999;
}

/* The place of a period that means the same, or -1. */
int periods_find(const struct periods *periods, const struct period *period);

/* Returns a list's text with the period at `index` replaced, or left out for NULL. An index past the end adds one. The
 * others keep their spelling. The caller frees the result. */
char *periods_replace(const char *text, int index, const char *period);

/* What the schedule gives while that period is in force. NULL gives 0. */
double period_value(const struct schedule *schedule, const struct period *period);

/* The period in force: an exception before any other, and then the largest value. NULL for none. */
const struct period *schedule_period(const struct schedule *schedule, const struct civil *local);
double schedule_value(const struct schedule *schedule, const struct civil *local);

/* Minutes of wall time until the value changes, or `horizon` if it does not within that. */
int schedule_next_change(const struct schedule *schedule, const struct civil *local, int horizon);
