#include "gates/schedule.h"

static const struct setting schedule_settings[] = {
    CUSTOM(struct schedule, periods, .parse = periods_parse, .required = true),
    NUMBER(struct schedule, value, .fallback = "1", .low = -SCHEDULE_VALUE_LIMIT, .high = SCHEDULE_VALUE_LIMIT),
    {0},
};

void schedule_read(struct schedule *schedule, struct reader *reader, struct section *section, int index)
{
    schedule->index = index;
    settings_read(reader, section, schedule_settings, schedule);
}

static bool starts_on(const struct period *period, const struct civil *day)
{
    const bool is_last = day->day == civil_days_in_month(day->year, day->month);
    const int date = (period->from_date > 9999 ? day->year * 10000 : 0) + day->month * 100 + day->day;
    if (period->weekdays && !(period->weekdays >> day->weekday & 1))
        return false;
    if (period->month_days && !(period->month_days & (1u << day->day | is_last)))
        return false;
    if (period->from_date <= period->to_date)
        return !period->from_date || (date >= period->from_date && date <= period->to_date);
    return date >= period->from_date || date <= period->to_date; /* across New Year */
}

static bool holds(const struct period *period, const struct civil *local)
{
    const int since_start = local->hour * 60 + local->minute - period->from_minute;
    for (int back = since_start < 0; since_start + back * DAY_MINUTES < period->minutes; back++) {
        const struct civil day = back ? civil_from_seconds(civil_seconds(local) - (int64_t)back * DAY_S) : *local;
        if (starts_on(period, &day))
            return true;
    }
    return false;
}

static double value_of(const struct schedule *schedule, const struct period *period)
{
    return !period ? 0 : isnan(period->value) ? schedule->value : period->value;
}

const struct period *schedule_period(const struct schedule *schedule, const struct civil *local)
{
    const struct period *best = NULL;
    for (const struct period *period = schedule->periods.items;
         period < schedule->periods.items + schedule->periods.count; period++)
        if ((!best || value_of(schedule, period) > value_of(schedule, best)) && holds(period, local))
            best = period;
    return best;
}

double schedule_value(const struct schedule *schedule, const struct civil *local)
{
    return value_of(schedule, schedule_period(schedule, local));
}

/* The value can change only at a minute of the day where some period begins or ends. */
static int next_edge(const struct schedule *schedule, int minute)
{
    int nearest = DAY_MINUTES;
    for (int i = 0; i < schedule->periods.count; i++) {
        const struct period *period = &schedule->periods.items[i];
        for (int end = 0; end < 2; end++) {
            const int edge = period->from_minute + end * period->minutes;
            const int ahead = ((edge - minute - 1) % DAY_MINUTES + DAY_MINUTES) % DAY_MINUTES + 1;
            nearest = ahead < nearest ? ahead : nearest;
        }
    }
    return nearest;
}

int schedule_next_change(const struct schedule *schedule, const struct civil *local, int horizon)
{
    const double now = schedule_value(schedule, local);
    const int minute = local->hour * 60 + local->minute;
    for (int ahead = 0; (ahead += next_edge(schedule, minute + ahead)) < horizon;) {
        const struct civil then = civil_from_seconds(civil_seconds(local) + (int64_t)ahead * 60);
        if (schedule_value(schedule, &then) != now)
            return ahead;
    }
    return horizon;
}
