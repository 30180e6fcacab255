/* The schedules U1 to U47. Each is a test of local wall time, so restarts and clock changes need no special case. */
#pragma once

#include "core/clock.h"
#include "core/settings/settings.h"

enum { SCHEDULE_PERIODS = 24, DAY_MINUTES = 24 * 60, LAST_DAY_OF_MONTH = 1, SCHEDULE_VALUE_LIMIT = 1000000 };

/* It starts on each day that passes all its filters, and belongs to that day however long it lasts. */
struct period {
    uint8_t weekdays;       /* bit 1 is Monday; 0 for any */
    uint32_t month_days;    /* bit 1 is the 1st and bit 0 the last; 0 for any */
    int from_date, to_date; /* 1223 for 23 December of any year, 20261223 for one year's; 0 for any */
    int from_minute, minutes;
    double value; /* NaN for the schedule's own */
};

struct periods {
    struct period items[SCHEDULE_PERIODS];
    int count;
};

struct schedule {
    int index;
    struct periods periods;
    double value;
};

void schedule_read(struct schedule *schedule, struct reader *reader, struct section *section, int index);

/* Fills a struct periods. The signature is that of a CUSTOM setting. */
bool periods_parse(const char *text, void *field, struct error *error);

/* The text that periods_parse reads back. */
void period_format(const struct period *period, char *text, size_t size);

/* The period in force, which is the one with the largest value; NULL for none. */
const struct period *schedule_period(const struct schedule *schedule, const struct civil *local);
double schedule_value(const struct schedule *schedule, const struct civil *local);

/* Minutes of wall time until the value changes, or `horizon` if it does not within that. */
int schedule_next_change(const struct schedule *schedule, const struct civil *local, int horizon);
