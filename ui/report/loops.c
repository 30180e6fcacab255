#include "loops/heating/heating.h"
#include "ui/report/report.h"

enum { TREND_STEPS = 420, SERIES_MOST = 4, DOTS_MOST = 1500 };

struct trend {
    const char *name;
    const struct trace *trace;
};

static void draw_trends(FILE *out, const struct archive *archive, const char *unit, const struct trend *trends,
                        size_t count)
{
    struct chart chart = {out, (double)archive->from_s, (double)archive->to_s, BAD, BAD, .over_time = true};
    const int64_t step_s = (archive->to_s - archive->from_s) / TREND_STEPS + 1;
    double means[SERIES_MOST][TREND_STEPS];
    for (size_t i = 0; i < count; i++) {
        for (int step = 0; step < TREND_STEPS; step++) {
            means[i][step] =
                trace_mean(trends[i].trace, archive->from_s + step * step_s, archive->from_s + (step + 1) * step_s);
            chart.bottom = fmin(chart.bottom, means[i][step]);
            chart.top = fmax(chart.top, means[i][step]);
        }
    }
    if (is_bad(chart.top))
        return;
    chart_begin(&chart, "", unit);
    for (size_t i = 0; i < count; i++) {
        if (trends[i].trace->count)
            chart_line(&chart, trends[i].name);
        for (int step = 0; step < TREND_STEPS && trends[i].trace->count; step++)
            chart_line_to(&chart, chart.left + (step + 0.5) * (double)step_s, means[i][step]);
    }
    chart_end(&chart);
}

static void draw_curve(FILE *out, const struct archive *archive, const struct heating_settings *loop,
                       const struct trace *outdoor, const struct trace *flow)
{
    struct trace setback = archive_trace(archive, point_at(POINT_UTL_JE, loop->index));
    const int64_t span_s = archive->to_s - archive->from_s;
    const int64_t step_s = span_s < DAY_S ? span_s / 24 + 1 : (span_s / 3600 / DOTS_MOST + 1) * 3600;
    int64_t known_s;
    const struct stretch weather = trace_summary(outdoor, archive->from_s, archive->to_s, &known_s);
    const struct stretch water = trace_summary(flow, archive->from_s, archive->to_s, &known_s);
    struct chart chart = {
        .out = out, .left = fmin(weather.low, loop->curve.design_outdoor), .right = 20, .bottom = fmin(water.low, 20)};
    chart.top = fmax(water.high, heating_curve_flow(loop, chart.left));
    html_element(out, "p", "Flow against outdoor temperature. Each dot is the mean of %s.",
                 duration_text(step_s * SECOND_MS).text);
    chart_begin(&chart, "outdoor, °C", "°C");
    for (int set_back = 0; set_back < 2; set_back++) {
        chart_dots(&chart, set_back ? "during setback" : "measured flow");
        for (int64_t at_s = archive->from_s; at_s < archive->to_s; at_s += step_s) {
            const double outside = trace_mean(outdoor, at_s, at_s + step_s);
            if ((trace_mean(&setback, at_s, at_s + step_s) > 0.5) == set_back && outside <= chart.right)
                chart_dot(&chart, outside, trace_mean(flow, at_s, at_s + step_s));
        }
    }
    chart_line(&chart, "heating curve");
    for (int i = 0; i <= 60; i++) {
        const double outside = chart.left + (chart.right - chart.left) * i / 60;
        chart_line_to(&chart, outside, heating_curve_flow(loop, outside));
    }
    chart_end(&chart);
    trace_free(&setback);
}

static void report_heating(FILE *out, const struct archive *archive, const struct heating_settings *loop,
                           const struct trace *flow, const struct trace *wanted)
{
    struct trace outdoor = archive_trace(archive, loop->outdoor),
                 room = archive_trace(archive, loop->room.sensors.room_sensor[0]);
    struct trace room_wanted = archive_trace(archive, room.count ? point_at(POINT_UT_ROOM, loop->index) : POINT_NONE);
    draw_trends(out, archive, "°C",
                (struct trend[]){{"measured flow", flow}, {"wanted flow", wanted}, {"outdoor", &outdoor}}, 3);
    draw_trends(out, archive, "°C", (struct trend[]){{"room", &room}, {"comfort setpoint", &room_wanted}}, 2);
    if (outdoor.count && flow->count)
        draw_curve(out, archive, loop, &outdoor, flow);
    trace_free(&outdoor);
    trace_free(&room);
    trace_free(&room_wanted);
}

void report_loops(FILE *out, const struct archive *archive)
{
    const struct loops_settings *loops = &archive->plant->loops;
    html_element(out, "h2", "Trends");
    for (int i = 0; i < loops->viewed.count; i++) {
        const struct loop *loop = loops->viewed.item[i];
        struct trace measured = archive_trace(archive, loop->sensor), wanted = archive_trace(archive, loop->target);
        html_element(out, "h3", "%s %s", loop->section->title, loop->name);
        if (heating_settings_of(loop))
            report_heating(out, archive, loop->settings, &measured, &wanted);
        else
            draw_trends(out, archive, archive->plant->dictionary.info[loop->target].unit,
                        (struct trend[]){{"measured", &measured}, {"setpoint", &wanted}}, 2);
        trace_free(&measured);
        trace_free(&wanted);
    }
    if (!loops->viewed.count)
        html_element(out, "p", "The plant has no loops with a valve.");
}
