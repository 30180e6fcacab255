#include "loops/heating/heating.h"
#include "ui/history/energy.h"
#include "ui/report/report.h"
#include "ui/simulation/keys.h"

#include <stdlib.h>

enum { ROOM_STEP_S = 600 };

/* Those that the report is about. */
struct days {
    const struct energy_day *items;
    size_t count;
};

static double degree_days_of(const struct energy_day *day)
{
    return day->degree_days;
}

static double heat_of(const struct energy_day *day)
{
    return day->heat_kwh;
}

static double hot_water_of(const struct energy_day *day)
{
    return day->hot_water_kwh;
}

static double sum_of(const struct days *days, double (*value_of)(const struct energy_day *))
{
    double sum = 0;
    for (const struct energy_day *day = days->items; day < days->items + days->count; day++)
        sum += fmax(value_of(day), 0);
    return sum;
}

static struct chart begin_bars(FILE *out, const struct days *days, const char *unit,
                               double (*highest)(const struct energy_day *))
{
    struct chart chart = {.out = out,
                          .left = (double)days->items[0].from_s,
                          .right = (double)days->items[days->count - 1].to_s,
                          .over_time = true};
    for (size_t i = 0; i < days->count; i++)
        chart.top = fmax(chart.top, highest(&days->items[i]));
    chart_begin(&chart, "", unit);
    return chart;
}

static void draw_bars(struct chart *chart, const struct days *days, const char *name,
                      double (*value_of)(const struct energy_day *))
{
    chart_bars(chart, name);
    for (const struct energy_day *day = days->items; day < days->items + days->count; day++)
        chart_bar(chart, (double)day->from_s, (double)day->to_s, value_of(day));
}

/* The mean of a loop's room sensors less its setpoint, on heating days and outside setbacks. NaN if none is known. */
static double room_error(const struct archive *archive, const struct loop *loop, const struct days *days)
{
    struct trace wanted = archive_trace(archive, loop->setpoint), setback = archive_trace(archive, loop->setback);
    double sum = 0, count = 0;
    point_id sensor;
    for (size_t i = 0; (sensor = key_point(&archive->plant->dictionary, loop->section, "room_sensor", i)); i++) {
        struct trace room = archive_trace(archive, sensor);
        for (const struct energy_day *day = days->items; day < days->items + days->count; day++) {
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

static void tell_hot_water(FILE *out, const struct energy *energy, const struct days *days)
{
    const double water_kwh = sum_of(days, hot_water_of), heating_kwh = sum_of(days, heat_of) - water_kwh;
    if (energy->hot_water_basis == HOT_WATER_METERED)
        html_element(out, "p", "Heating took %.0f kWh, and hot water %.0f kWh by its own meter.", heating_kwh,
                     water_kwh);
    else if (energy->hot_water_basis == HOT_WATER_FROM_WARM_DAYS)
        html_element(out, "p",
                     "Heating took about %.0f kWh, and hot water about %.0f kWh, going by what warm days take.",
                     heating_kwh, water_kwh);
    else if (energy->hot_water_basis == HOT_WATER_UNKNOWN)
        html_element(
            out, "p",
            "Hot water is included. To tell it apart takes a hot_water_meter, or five warm days in the history.");
}

static void draw_heat(FILE *out, const struct archive *archive, const struct energy *energy, const struct days *days)
{
    const bool split = energy->hot_water_basis >= HOT_WATER_METERED;
    double metered_kwh = 0, metered_degree_days = 0;
    for (const struct energy_day *day = days->items; day < days->items + days->count; day++) {
        if (day->degree_days > 0 && !isnan(day->heat_kwh)) {
            metered_kwh += day->heat_kwh;
            metered_degree_days += day->degree_days;
        }
    }
    html_element(out, "h2", "Heat");
    html_element(out, "p", "%.0f kWh (%.2f GJ) in all%s.", sum_of(days, heat_of), sum_of(days, heat_of) * 0.0036,
                 energy->heat_basis == HEAT_FROM_POWER ? ", by the loops' power sensors" : "");
    if (metered_degree_days > 0)
        html_element(out, "p", "%.1f kWh for each degree-day, on heating days.", metered_kwh / metered_degree_days);
    tell_hot_water(out, energy, days);
    tell_room_errors(out, archive, days);
    struct chart chart = begin_bars(out, days, "kWh", heat_of);
    draw_bars(&chart, days, split ? "heating" : "heat", heat_of);
    if (split)
        draw_bars(&chart, days, "hot water", hot_water_of);
    chart_end(&chart);
}

static void list_days(FILE *out, const struct energy *energy, const struct days *days)
{
    const bool metered = energy->heat_basis != HEAT_UNKNOWN, split = energy->hot_water_basis >= HOT_WATER_METERED;
    char *titles = allocate_text("Day|>Outdoor mean, °C|>Degree-days%s%s",
                                 metered ? "|>Heat, kWh|>kWh a degree-day" : "", split ? "|>Hot water, kWh" : "");
    fprintf(out, "<details%s><summary>Day by day</summary>", days->count <= 31 ? " open" : "");
    html_table(out, titles);
    for (const struct energy_day *day = days->items; day < days->items + days->count; day++) {
        fputs("<tr>", out);
        html_element(out, "td", "%.10s", clock_text(day->from_s).text);
        html_number_cell(out, day->outdoor, 1);
        html_number_cell(out, day->degree_days, 1);
        if (metered) {
            html_number_cell(out, day->heat_kwh, 0);
            html_number_cell(out, day->degree_days > 0 ? day->heat_kwh / day->degree_days : (double)NAN, 1);
        }
        if (split)
            html_number_cell(out, day->hot_water_kwh, 0);
    }
    fputs("</table></details>\n", out);
    free(titles);
}

void report_days(FILE *out, const struct archive *archive)
{
    struct energy energy;
    if (!energy_gather(&energy, archive))
        return;
    const struct days days = {energy.days + energy.first, energy.count - energy.first};
    html_element(out, "h2", "Degree-days");
    html_element(out, "p",
                 "%.1f degree-days in all: %g °C less the day's mean outdoor temperature, on days under %g °C. "
                 "A day that is recorded in part counts in part.",
                 sum_of(&days, degree_days_of), energy.room, HEATING_DAY_BELOW);
    struct chart chart = begin_bars(out, &days, "K·d", degree_days_of);
    draw_bars(&chart, &days, "degree-days", degree_days_of);
    chart_end(&chart);
    if (energy.heat_basis != HEAT_UNKNOWN)
        draw_heat(out, archive, &energy, &days);
    list_days(out, &energy, &days);
    report_seasons(out, &energy);
    energy_free(&energy);
}
