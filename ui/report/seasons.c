#include "core/text.h"
#include "ui/report/report.h"

static struct label season_name(int year)
{
    struct label name;
    text_format(name.text, sizeof name.text, "%d/%02d", year, (year + 1) % 100);
    return name;
}

/* Each season's days lie along a line, whose slope is the building's loss. */
static void draw_signature(FILE *out, const struct energy *energy)
{
    const struct energy_day *end = energy->days + energy->count;
    struct chart chart = {.out = out, .left = 0, .right = HEATING_DAY_BELOW};
    for (const struct energy_day *day = energy->days; day < end; day++) {
        if (!day->whole)
            continue;
        chart.left = fmin(chart.left, day->outdoor);
        chart.right = fmax(chart.right, day->outdoor);
        chart.top = fmax(chart.top, day->heat_kwh);
    }
    html_element(out, "p", "A day's heat against its mean outdoor temperature.");
    chart_begin(&chart, "outdoor, °C", "kWh");
    for (int year = energy->this_season.year; year >= energy->last_season.year; year--) {
        bool named = false;
        for (const struct energy_day *day = energy->days; day < end; day++) {
            if (!day->whole || season_of(day->from_s) != year)
                continue;
            if (!named)
                chart_dots(&chart, season_name(year).text);
            named = true;
            chart_dot(&chart, day->outdoor, day->heat_kwh);
        }
    }
    chart_end(&chart);
}

static void list_season(FILE *out, const struct season *season)
{
    fputs("<tr>", out);
    html_element(out, "td", "%s", season_name(season->year).text);
    html_number_cell(out, season->days, 0);
    html_number_cell(out, season->degree_days, 0);
    html_number_cell(out, season->heat_kwh, 0);
    html_number_cell(out, season->hot_water_kwh, 0);
    html_number_cell(out, season->kwh_per_degree_day, 1);
}

void report_seasons(FILE *out, const struct energy *energy)
{
    const double change = energy_change(energy);
    if (!energy->this_season.days && !energy->last_season.days)
        return;
    html_element(out, "h2", "This season against the last");
    html_element(out, "p",
                 "From 1 September to the day on which this report ends, counting the days that are recorded whole.");
    html_table(out, "Season|>Days|>Degree-days|>Heat, kWh|>Hot water, kWh|>Heating, kWh a degree-day");
    list_season(out, &energy->this_season);
    if (energy->last_season.days)
        list_season(out, &energy->last_season);
    fputs("</table>\n", out);
    if (energy->heat_basis == HEAT_UNKNOWN) {
        html_element(out, "p", "The heat is not known, since the plant has no heat_meter and no power_sensor.");
        return;
    }
    if (isnan(change))
        html_element(out, "p", "The history has too few heating days of both seasons to compare them.");
    else
        html_element(out, "p", "For the same weather, this season has taken %.1f %% %s heat than the last.",
                     100 * fabs(change), change < 0 ? "less" : "more");
    draw_signature(out, energy);
}
