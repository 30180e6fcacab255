#include "gates/calendar.h"

#include "core/text.h"

void calendar_read(struct calendar_settings *settings, struct reader *reader)
{
    const enum country country = schedule_read_country(reader);
    for (int i = 0; i < SCHEDULES; i++) {
        struct section *section = document_numbered(reader->document, "U", i);
        if (section)
            schedule_read(&settings->schedules[settings->count++], reader, section, i, country);
    }
}

static void raise_flags(double *value, const struct moment *before, const struct scan *scan)
{
    const struct moment *now = scan->now;
    /* A clock that is set back passes no whole hour and no midnight. */
    const bool onward = scan->new_minute && now->wall_ms > before->wall_ms;
    const bool midnight = onward && now->local.day != before->local.day;
    const bool raised[] = {
        now->wall_ms / 2000 != before->wall_ms / 2000,
        now->wall_ms / 10000 != before->wall_ms / 10000,
        scan->new_minute,
        midnight || (onward && (now->local.minute == 0 || now->local.hour != before->local.hour)),
        midnight,
    };
    for (int i = 0; i < (int)COUNT(raised); i++)
        if (raised[i])
            value[FLAG_POINT(201 + i)] = 1;
}

static struct outlook look_ahead(const struct schedule *schedule, struct civil local)
{
    const bool on = schedule_value(schedule, &local) != 0;
    int total = 0;
    while (total <= DAY_MINUTES && (schedule_value(schedule, &local) != 0) == on) {
        const int ahead = schedule_next_change(schedule, &local, DAY_MINUTES + 1 - total);
        local = civil_from_seconds(civil_seconds(&local) + (int64_t)ahead * 60);
        total += ahead;
    }
    return (struct outlook){total, schedule_value(schedule, &local)};
}

void calendar_step(struct calendar *calendar, const struct calendar_settings *settings, const struct moment *before,
                   const struct scan *scan)
{
    const struct civil *local = &scan->now->local;
    double *value = scan->image->value;
    raise_flags(value, before, scan);
    value[POINT_SECOND] = local->second;
    if (calendar->minute == scan->now->wall_ms / MINUTE_MS + 1)
        return;
    calendar->minute = scan->now->wall_ms / MINUTE_MS + 1;
    value[POINT_MINUTE] = local->minute;
    value[POINT_HOUR] = local->hour;
    value[POINT_DAY] = local->day;
    value[POINT_WEEKDAY] = local->weekday;
    value[POINT_MONTH] = local->month;
    value[POINT_YEAR] = local->year;
    for (const struct schedule *schedule = settings->schedules; schedule < settings->schedules + settings->count;
         schedule++) {
        value[POINT_U + schedule->index] = schedule_value(schedule, local);
        calendar->outlooks[schedule->index] = look_ahead(schedule, *local);
    }
}

const struct schedule *calendar_schedule(const struct calendar_settings *settings, point_id point)
{
    for (int i = 0; i < settings->count; i++)
        if (POINT_U + settings->schedules[i].index == point)
            return &settings->schedules[i];
    return NULL;
}

void schedule_explain(const struct schedule *schedule, const struct civil *local, struct branch at)
{
    enum { HORIZON = 370 * DAY_MINUTES };
    const struct period *period = schedule_period(schedule, local);
    const int ahead = schedule_next_change(schedule, local, HORIZON);
    const struct civil then = civil_from_seconds(civil_seconds(local) + (int64_t)ahead * 60);
    char text[PERIOD_TEXT_SIZE] = "", change[80] = "no change within a year";
    if (period)
        period_format(period, text, sizeof text);
    if (ahead < HORIZON)
        text_format(change, sizeof change, "becomes %s on %04d-%02d-%02d at %02d:%02d",
                    number_text(schedule_value(schedule, &then)).text, then.year, then.month, then.day, then.hour,
                    then.minute);
    explain(at, true, "%s%s; %s", period ? "in the period " : "in none of its periods", text, change);
}
