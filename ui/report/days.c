#include "loops/heating/heating.h"
#include "ui/report/report.h"
#include "ui/simulation/keys.h"

#include <stdlib.h>

/* The Czech convention: a day counts when its mean is under this. */
static const double heating_day_below = 13;
enum { ROOM_STEP_S = 600 };

struct day {
    int64_t from_s, to_s;
    double outdoor, degree_days, heat_kwh;
};

struct days {
    struct day *items;
    size_t count;
    double degree_days;
    double heat_kwh, metered_kwh, metered_degree_days; /* the last two, of heating days with both known */
};

/* What a total gained in a span. A gain over a gap is shared out by time; a fall is a new meter, and counts nothing. */
static double gain(const struct trace *total, int64_t from_s, int64_t to_s)
{
    const struct stretch *before = NULL;
    double sum = NAN;
    for (const struct stretch *item = total->items; item < total->items + total->count; item++) {
        if (isnan(item->value))
            continue;
        const double start_s = before ? (double)(before->from_s + before->until_s) / 2 : (double)NAN,
                     end_s = (double)(item->from_s + item->until_s) / 2;
        const double shared_s = fmin(end_s, (double)to_s) - fmax(start_s, (double)from_s);
        if (before && shared_s > 0)
            sum = fmax(sum, 0) + fmax(item->value - before->value, 0) * shared_s / (end_s - start_s);
        before = item;
    }
    return sum;
}

static struct days gather(const struct archive *archive, const struct heating_settings *loop)
{
    struct trace outdoor = archive_trace(archive, loop->outdoor);
    struct trace heat = archive_trace(archive, archive->plant->station.heat_meter);
    struct days days = {0};
    for (int64_t from_s = midnight_after(archive->from_s, 0); from_s < archive->to_s;
         from_s = midnight_after(from_s, 1)) {
        int64_t known_s;
        struct day *day = APPEND(days.items, days.count);
        *day = (struct day){.from_s = from_s, .to_s = midnight_after(from_s, 1)};
        day->outdoor = trace_summary(&outdoor, from_s, day->to_s, &known_s).value;
        day->degree_days =
            day->outdoor >= heating_day_below ? 0 : (loop->setpoint - day->outdoor) * (double)known_s / DAY_S;
        days.degree_days += known_s ? day->degree_days : 0;
        day->heat_kwh = gain(&heat, from_s, day->to_s) * archive->plant->station.heat_unit_kwh;
        days.heat_kwh += fmax(day->heat_kwh, 0);
        if (day->degree_days > 0 && !isnan(day->heat_kwh)) {
            days.metered_kwh += day->heat_kwh;
            days.metered_degree_days += day->degree_days;
        }
    }
    trace_free(&outdoor);
    trace_free(&heat);
    return days;
}

static void draw_bars(FILE *out, const struct days *days, const char *name, const char *unit, size_t offset)
{
    struct chart chart = {.out = out,
                          .left = (double)days->items[0].from_s,
                          .right = (double)days->items[days->count - 1].to_s,
                          .over_time = true};
    for (size_t i = 0; i < days->count; i++)
        chart.top = fmax(chart.top, *(const double *)((const char *)&days->items[i] + offset));
    chart_begin(&chart, "", unit);
    chart_bars(&chart, name);
    for (const struct day *day = days->items; day < days->items + days->count; day++)
        chart_bar(&chart, (double)day->from_s, (double)day->to_s, *(const double *)((const char *)day + offset));
    chart_end(&chart);
}

/* The mean of a loop's room sensors less its setpoint, on heating days and outside setbacks. NaN if none is known. */
static double room_error(const struct archive *archive, const struct loop *loop, const struct days *days)
{
    struct trace wanted = archive_trace(archive, loop->setpoint), setback = archive_trace(archive, loop->setback);
    double sum = 0, count = 0;
    point_id sensor;
    for (size_t i = 0; (sensor = key_point(&archive->plant->dictionary, loop->section, "room_sensor", i)); i++) {
        struct trace room = archive_trace(archive, sensor);
        for (const struct day *day = days->items; day < days->items + days->count; day++) {
            for (int64_t at_s = day->from_s; at_s < day->to_s && day->degree_days > 0; at_s += ROOM_STEP_S) {
                const int64_t to_s = at_s + ROOM_STEP_S;
                const double error = trace_mean(&room, at_s, to_s) - trace_mean(&wanted, at_s, to_s);
                if (isnan(error) || (loop->setback && trace_mean(&setback, at_s, to_s) != 0))
                    continue;
                sum += error;
                count++;
            }
        }
        trace_free(&room);
    }
    trace_free(&wanted);
    trace_free(&setback);
    return count > 0 ? sum / count : BAD;
}

/* Less heat is no saving if the rooms were cold for it. */
static void tell_room_errors(FILE *out, const struct archive *archive, const struct days *days)
{
    const struct loops_settings *loops = &archive->plant->loops;
    for (const struct loop *loop = loops->all; loop < loops->all + loops->count; loop++) {
        const double error = loop->kind == &heating_kind ? room_error(archive, loop, days) : BAD;
        if (!is_bad(error))
            html_element(out, "p", "Mean room error of %s: %+.2f K, on heating days and outside setbacks.",
                         loop->section->title, error);
    }
}

static void draw_heat(FILE *out, const struct archive *archive, const struct days *days)
{
    struct chart chart = {.out = out};
    html_element(out, "h2", "Heat");
    html_element(out, "p", "%.0f kWh (%.2f GJ) in all.", days->heat_kwh, days->heat_kwh * 0.0036);
    if (days->metered_degree_days > 0)
        html_element(out, "p", "%.1f kWh for each degree-day, on heating days.",
                     days->metered_kwh / days->metered_degree_days);
    tell_room_errors(out, archive, days);
    draw_bars(out, days, "heat", "kWh", offsetof(struct day, heat_kwh));
    for (const struct day *day = days->items; day < days->items + days->count; day++) {
        chart.right = fmax(chart.right, day->degree_days);
        chart.top = fmax(chart.top, day->heat_kwh);
    }
    chart_begin(&chart, "K·d", "kWh");
    chart_dots(&chart, "a day's heat by its degree-days");
    for (const struct day *day = days->items; day < days->items + days->count; day++)
        if (!isnan(day->degree_days + day->heat_kwh))
            chart_dot(&chart, day->degree_days, day->heat_kwh);
    chart_end(&chart);
}

void report_days(FILE *out, const struct archive *archive)
{
    const struct loop *first = loops_first_of(&archive->plant->loops, &heating_kind);
    if (!first)
        return;
    const struct heating_settings *loop = first->settings;
    struct days days = gather(archive, loop);
    if (!days.count)
        return;
    html_element(out, "h2", "Degree-days");
    html_element(out, "p",
                 "%.1f degree-days in all: %g °C less the day's mean outdoor temperature, on days under %g °C. "
                 "A day that is recorded in part counts in part.",
                 days.degree_days, loop->setpoint, heating_day_below);
    draw_bars(out, &days, "degree-days", "K·d", offsetof(struct day, degree_days));
    const bool metered = archive->plant->station.heat_meter;
    if (metered)
        draw_heat(out, archive, &days);
    fprintf(out, "<details%s><summary>Day by day</summary>", days.count <= 31 ? " open" : "");
    html_table(out, metered ? "Day|>Outdoor mean, °C|>Degree-days|>Heat, kWh|>kWh a degree-day"
                            : "Day|>Outdoor mean, °C|>Degree-days");
    for (const struct day *day = days.items; day < days.items + days.count; day++) {
        fputs("<tr>", out);
        html_element(out, "td", "%.10s", clock_text(day->from_s).text);
        html_number_cell(out, day->outdoor, 1);
        html_number_cell(out, day->degree_days, 1);
        if (metered) {
            html_number_cell(out, day->heat_kwh, 0);
            html_number_cell(out, day->degree_days > 0 ? day->heat_kwh / day->degree_days : (double)NAN, 1);
        }
    }
    fputs("</table></details>\n", out);
    free(days.items);
}
