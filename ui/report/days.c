#include "ui/report/report.h"

#include <stdlib.h>

/* The Czech convention: a day counts when its mean is under this. */
static const double heating_day_below = 13;

struct day {
    int64_t from_s, to_s;
    double outdoor, degree_days;
};

struct days {
    struct day *items;
    size_t count;
    double degree_days;
};

static struct days gather(const struct archive *archive, const struct heating_settings *loop)
{
    struct trace outdoor = archive_trace(archive, loop->outdoor);
    struct days days = {0};
    for (int64_t from_s = midnight_after(archive->from_s, 0); from_s < archive->to_s;
         from_s = midnight_after(from_s, 1)) {
        int64_t known_s;
        struct day *day = APPEND(days.items, days.count);
        *day = (struct day){.from_s = from_s, .to_s = midnight_after(from_s, 1)};
        day->outdoor = trace_summary(&outdoor, from_s, day->to_s, &known_s).value;
        day->degree_days =
            day->outdoor >= heating_day_below ? 0 : (loop->curve.room - day->outdoor) * (double)known_s / DAY_S;
        days.degree_days += known_s ? day->degree_days : 0;
    }
    trace_free(&outdoor);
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

void report_days(FILE *out, const struct archive *archive)
{
    const struct heating_settings *loop = &archive->plant->loops.heating[0];
    struct days days = archive->plant->loops.heating_count ? gather(archive, loop) : (struct days){0};
    if (!days.count)
        return;
    html_element(out, "h2", "Degree-days");
    html_element(out, "p",
                 "%.1f degree-days in all: %g °C less the day's mean outdoor temperature, on days under %g °C. "
                 "A day that is recorded in part counts in part.",
                 days.degree_days, loop->curve.room, heating_day_below);
    draw_bars(out, &days, "degree-days", "K·d", offsetof(struct day, degree_days));
    fprintf(out, "<details%s><summary>Day by day</summary>", days.count <= 31 ? " open" : "");
    html_table(out, "Day|>Outdoor mean, °C|>Degree-days");
    for (const struct day *day = days.items; day < days.items + days.count; day++) {
        fputs("<tr>", out);
        html_element(out, "td", "%.10s", clock_text(day->from_s).text);
        html_number_cell(out, day->outdoor, 1);
        html_number_cell(out, day->degree_days, 1);
    }
    fputs("</table></details>\n", out);
    free(days.items);
}
