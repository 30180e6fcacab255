#include "gates/schedule.h"

#include "core/text.h"

enum { OVERRULED_DAYS_MOST = 31 }; /* a longer period is not searched minute by minute */

static const struct period whole_holiday = {.on_holidays = true, .minutes = DAY_MINUTES, .value = NAN};

static const struct setting country_settings[] = {
    CHOICE(struct schedule, holidays, .choices = country_names, .fallback = "none"),
    {0},
};

static const struct setting schedule_settings[] = {
    CUSTOM(struct schedule, periods, .parse = periods_parse),
    NUMBER(struct schedule, value, .fallback = "1", .low = -SCHEDULE_VALUE_LIMIT, .high = SCHEDULE_VALUE_LIMIT),
    {0},
};

enum country schedule_read_country(struct reader *reader)
{
    struct schedule station;
    settings_read(reader, document_section(reader->document, "station"), country_settings, &station);
    return station.holidays;
}

void schedule_read(struct schedule *schedule, struct reader *reader, struct section *section, int index,
                   enum country country)
{
    schedule->index = index;
    const bool periods_sound = settings_read(reader, section, schedule_settings, schedule);
    if (!settings_read(reader, section, country_settings, schedule) || !periods_sound)
        return;
    const bool own_country = section_entry(section, "holidays") != NULL;
    if (!own_country && !section_entry(section, "periods"))
        problem_error(reader->problems, section->line, "[%s] needs the key \"periods\"", section->title);
    if (!own_country)
        schedule->holidays = country;
    bool names_holidays = false;
    for (int i = 0; i < schedule->periods.count; i++)
        names_holidays |= schedule->periods.items[i].on_holidays;
    if (names_holidays && !schedule->holidays)
        settings_error(reader, section, "periods",
                       "whose holidays? Write holidays = cz, sk, de, at or pl here or in [station]");
    schedule->whole_holidays = own_country && schedule->holidays && !names_holidays;
    struct error why;
    for (int i = 0; i < schedule->periods.count; i++)
        if (schedule_overrules(schedule, &schedule->periods.items[i], &why))
            problem_warning(reader->problems, section_line(section, "periods"), "[%s] periods: %s", section->title,
                            why.text);
}

static bool is_near_easter(const struct period *period, const struct civil *day)
{
    const int days = days_from_easter(day);
    return days >= period->from_easter && days <= period->to_easter;
}

static bool starts_on(const struct schedule *schedule, const struct period *period, const struct civil *day)
{
    const bool is_last = day->day == civil_days_in_month(day->year, day->month);
    const int date = (period_is_once(period) ? day->year * 10000 : 0) + day->month * 100 + day->day;
    if (period->weekdays && !(period->weekdays >> day->weekday & 1))
        return false;
    if (period->month_days && !(period->month_days & (1u << day->day | is_last)))
        return false;
    if (period->by_easter && !is_near_easter(period, day))
        return false;
    if (period->on_holidays && !is_public_holiday(schedule->holidays, day))
        return false;
    if (period->from_date <= period->to_date)
        return !period->from_date || (date >= period->from_date && date <= period->to_date);
    return date >= period->from_date || date <= period->to_date; /* across New Year */
}

static bool holds(const struct schedule *schedule, const struct period *period, const struct civil *local)
{
    const int since_start = local->hour * 60 + local->minute - period->from_minute;
    for (int back = since_start < 0; since_start + back * DAY_MINUTES < period->minutes; back++) {
        const struct civil day = back ? civil_from_seconds(civil_seconds(local) - (int64_t)back * DAY_S) : *local;
        if (starts_on(schedule, period, &day))
            return true;
    }
    return false;
}

double period_value(const struct schedule *schedule, const struct period *period)
{
    if (!period)
        return 0;
    if (!isnan(period->value))
        return period->value;
    return period->exception ? 0 : schedule->value;
}

static bool outranks(const struct schedule *schedule, const struct period *period, const struct period *other)
{
    if (!other)
        return true;
    if (period->exception != other->exception)
        return period->exception;
    return period_value(schedule, period) > period_value(schedule, other);
}

const struct period *schedule_period(const struct schedule *schedule, const struct civil *local)
{
    const struct period *best = NULL;
    if (schedule->whole_holidays && holds(schedule, &whole_holiday, local))
        best = &whole_holiday;
    for (const struct period *period = schedule->periods.items;
         period < schedule->periods.items + schedule->periods.count; period++)
        if (outranks(schedule, period, best) && holds(schedule, period, local))
            best = period;
    return best;
}

double schedule_value(const struct schedule *schedule, const struct civil *local)
{
    return period_value(schedule, schedule_period(schedule, local));
}

/* The value can change only at a minute of the day where some period begins or ends. */
static int next_edge(const struct schedule *schedule, int minute)
{
    int nearest = DAY_MINUTES - minute % DAY_MINUTES; /* a whole holiday's */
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

static int64_t date_seconds(int date)
{
    return civil_seconds(&(struct civil){.year = date / 10000, .month = date / 100 % 100, .day = date % 100});
}

static bool is_covered_by_larger(const struct schedule *schedule, const struct period *period)
{
    const int64_t first_s = date_seconds(period->from_date);
    const int days = (int)((date_seconds(period->to_date) - first_s) / DAY_S);
    bool covered = false;
    if (days >= OVERRULED_DAYS_MOST)
        return false;
    const int end = days * DAY_MINUTES + period->from_minute + period->minutes;
    for (int minute = period->from_minute; minute < end; minute += next_edge(schedule, minute)) {
        const struct civil then = civil_from_seconds(first_s + (int64_t)minute * 60);
        if (!holds(schedule, period, &then))
            continue;
        const struct period *winner = schedule_period(schedule, &then);
        if (!winner || winner->exception || period_value(schedule, winner) <= period->value)
            return false;
        covered = true;
    }
    return covered;
}

/* A period of 0 does lift one that is below 0. */
static bool has_negative_value(const struct schedule *schedule)
{
    for (int i = 0; i < schedule->periods.count; i++)
        if (period_value(schedule, &schedule->periods.items[i]) < 0)
            return true;
    return schedule->whole_holidays && schedule->value < 0;
}

bool schedule_overrules(const struct schedule *schedule, const struct period *period, struct error *why)
{
    if (period->exception || isnan(period->value))
        return false;
    const bool idle_zero = period->value == 0 && !has_negative_value(schedule);
    if (!idle_zero && !(period_is_once(period) && is_covered_by_larger(schedule, period)))
        return false;
    struct period exception = *period;
    char written[PERIOD_TEXT_SIZE], better[PERIOD_TEXT_SIZE];
    exception.exception = true;
    exception.value = period->value == 0 ? NAN : period->value;
    period_format_short(period, written, sizeof written);
    period_format_short(&exception, better, sizeof better);
    error_set(why, "\"%s\" does nothing, since the largest value holds; to overrule other periods, write \"%s\"",
              written, better);
    return true;
}
