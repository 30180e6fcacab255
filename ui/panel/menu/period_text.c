#include "ui/panel/menu/period_text.h"

enum { ROW_COLUMNS = DISPLAY_COLUMNS - 1 }; /* after the cursor */

static struct label runs_text(const struct menu *menu, uint64_t days, bool named)
{
    struct label text = {""};
    for (int day = 1; day <= 31; day++) {
        const bool before = day > 1 && days >> (day - 1) & 1, after = days >> (day + 1) & 1;
        if (!(days >> day & 1) || (before && after))
            continue;
        if (*text.text)
            text_append(text.text, sizeof text.text, before ? "-" : ",");
        if (named)
            text_append(text.text, sizeof text.text, "%s", weekday_name(menu, day));
        else
            text_append(text.text, sizeof text.text, "%d.", day);
    }
    return text;
}

struct label weekdays_text(const struct menu *menu, unsigned weekdays)
{
    return runs_text(menu, weekdays, true);
}

struct label month_days_text(const struct menu *menu, uint32_t days)
{
    struct label text = runs_text(menu, days, false);
    if (days & LAST_DAY_OF_MONTH)
        text_append(text.text, sizeof text.text, "%s%s", *text.text ? "," : "", SAY("last"));
    return text;
}

struct label time_text(int minute)
{
    struct label text;
    text_format(text.text, sizeof text.text, "%02d:%02d", minute / 60, minute % 60);
    return text;
}

static struct label short_time_text(int minute)
{
    struct label text;
    text_format(text.text, sizeof text.text, "%d", minute / 60);
    if (minute % 60)
        text_append(text.text, sizeof text.text, ":%02d", minute % 60);
    return text;
}

struct label date_text(int date)
{
    struct label text;
    text_format(text.text, sizeof text.text, "%d.%d.", date % 100, date / 100 % 100);
    if (date > 9999)
        text_append(text.text, sizeof text.text, "%d", date / 10000);
    return text;
}

int period_end_minute(const struct period *period)
{
    return (period->from_minute + period->minutes - 1) % DAY_MINUTES + 1;
}

const char *period_end_day(const struct menu *menu, const struct period *period)
{
    if (period->minutes <= DAY_MINUTES)
        return "";
    return weekday_name(menu,
                        __builtin_ctz(period->weekdays) + (period->from_minute + period->minutes - 1) / DAY_MINUTES);
}

const char *period_title(const struct menu *menu, const struct period *period)
{
    if (period->exception)
        return SAY("EXCEPTION");
    if (period_is_once(period))
        return SAY("ONE-OFF PERIOD");
    if (period->by_easter)
        return SAY("EASTER PERIOD");
    if (period->on_holidays)
        return SAY("HOLIDAY PERIOD");
    if (period->from_date)
        return SAY("YEARLY PERIOD");
    if (period->month_days)
        return SAY("MONTHLY PERIOD");
    return period->weekdays ? SAY("WEEKLY PERIOD") : SAY("DAILY PERIOD");
}

static void append_dates(char *text, size_t size, int from, int to)
{
    if (from == to)
        text_append(text, size, " %s", date_text(from).text);
    else if (from / 10000 == to / 10000 || (from / 10000 + 1 == to / 10000 && from % 10000 > to % 10000))
        text_append(text, size, " %s-%s", date_text(from % 10000).text, date_text(to).text);
    else
        text_append(text, size, " %s-%s", date_text(from).text, date_text(to).text);
}

/* Each part begins with a blank. */
static void describe_days(const struct menu *menu, const struct period *period, char *text, size_t size)
{
    text_copy(text, size, period->exception ? SAY(" Not") : "");
    if (period->from_date)
        append_dates(text, size, period->from_date, period->to_date);
    if (period->by_easter)
        text_append(text, size, " %s", SAY("Easter"));
    if (period->by_easter && (period->from_easter || period->to_easter))
        text_append(text, size, "%+d", period->from_easter);
    if (period->to_easter != period->from_easter)
        text_append(text, size, "..%+d", period->to_easter);
    if (period->on_holidays)
        text_append(text, size, " %s", SAY("Holidays"));
    if (period->month_days)
        text_append(text, size, " %s", month_days_text(menu, period->month_days).text);
    if (period->weekdays)
        text_append(text, size, " %s", weekdays_text(menu, period->weekdays).text);
    if (period->minutes > DAY_MINUTES)
        text_append(text, size, "→%s", period_end_day(menu, period));
    if (!period->from_date && !period->by_easter && !period->on_holidays && !period->month_days && !period->weekdays)
        text_append(text, size, " %s", SAY("Daily"));
}

static bool fits_with_times(const struct period *period, struct label (*time)(int), struct item *item)
{
    item->value[0] = '\0';
    if (period->minutes != DAY_MINUTES || period->from_minute)
        text_format(item->value, sizeof item->value, "%s-%s", time(period->from_minute).text,
                    time(period_end_minute(period)).text);
    if (!is_bad(period->value))
        text_append(item->value, sizeof item->value, "=%s", number_text(period->value).text);
    return text_width(item->label) + (*item->value != '\0') + text_width(item->value) <= ROW_COLUMNS;
}

void period_summarise(const struct menu *menu, const struct period *period, struct item *item)
{
    char days[PERIOD_TEXT_SIZE];
    describe_days(menu, period, days, sizeof days);
    text_copy(item->label, sizeof item->label, days + 1);
    if (fits_with_times(period, time_text, item) || fits_with_times(period, short_time_text, item))
        return;
    text_copy(item->value, sizeof item->value, "...");
}
