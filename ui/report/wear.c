#include "loops/servo/valveless.h"
#include "ui/report/report.h"

struct use {
    double on_s, known_s, starts;
    double travel, changes; /* of an analogue output */
};

static struct use use_of(const struct archive *archive, point_id point)
{
    struct trace trace = archive_trace(archive, point);
    struct use use = {0};
    int64_t known_s;
    const double mean = trace_summary(&trace, archive->from_s, archive->to_s, &known_s).value;
    use.known_s = (double)known_s;
    use.on_s = mean * use.known_s;
    for (size_t i = 1; i < trace.count; i++) {
        const double step = trace.items[i].value - trace.items[i - 1].value;
        use.starts += step > 0;
        use.changes += is_on(step);
        use.travel += is_on(step) ? fabs(step) : 0;
    }
    trace_free(&trace);
    return use;
}

static void report_valve(FILE *out, const struct archive *archive, const struct loop *loop)
{
    const struct use first = use_of(archive, loop->servo->valve[0]), second = use_of(archive, loop->servo->valve[1]);
    const bool three_point = servo_is_three_point(loop->servo);
    const double moves = three_point ? first.starts + second.starts : first.changes;
    const double strokes = three_point ? (first.on_s + second.on_s) * SECOND_MS / (double)loop->servo->motor.travel_ms
                                       : first.travel / 100;
    fputs("<tr>", out);
    html_element(out, "td", "%s %s", loop->section->title, loop->name);
    html_element(out, "td", "%s", three_point ? "three-point" : "analogue, from samples");
    html_number_cell(out, moves, 0);
    html_number_cell(out, moves * DAY_S / first.known_s, 0);
    html_number_cell(out, strokes * DAY_S / first.known_s, 1);
}

void report_wear(FILE *out, const struct archive *archive)
{
    const struct plant *plant = archive->plant;
    struct point_set motors = {0};
    html_element(out, "h2", "Valve moves");
    html_element(
        out, "p",
        "A three-point valve's strokes are its motor's running time, which includes pressing against an end stop.");
    html_table(out, "Loop|Valve|>Moves|>Moves a day|>Full strokes a day");
    for (int i = 0; i < plant->loops.valves.count; i++) {
        const struct loop *loop = plant->loops.valves.item[i];
        if (servo_is_valveless(loop->servo))
            continue;
        report_valve(out, archive, loop);
        point_set_add(&motors, loop->servo->valve[0]);
        point_set_add(&motors, loop->servo->valve[1]);
    }
    fputs("</table>\n", out);
    html_element(out, "h2", "Pump hours");
    html_table(out, "Pump or other relay|>Hours on|>% of the time|>Starts");
    for (point_id point = POINT_O; point < POINT_O + BINARY_OUTPUTS; point++) {
        if (point_set_has(&motors, point) || !history_has_point(archive->db, point))
            continue;
        const struct use use = use_of(archive, point);
        fputs("<tr>", out);
        html_element(out, "td", "%s", dictionary_title(&plant->dictionary, point).text);
        html_number_cell(out, use.on_s / 3600, 1);
        html_number_cell(out, 100 * use.on_s / use.known_s, 0);
        html_number_cell(out, use.starts, 0);
    }
    fputs("</table>\n", out);
}
