#include "ui/report/report.h"

#include "loops/heating/heating.h"

/* A sample that spans a change of step belongs to neither. */
static bool is_within_a_step(const struct stretch *sample)
{
    return sample->low > 0 && sample->low == sample->high;
}

/* Joins the samples from `*next` on that share a step and a day, with no gap between them. */
static struct stretch join_samples(const struct trace *wanted, size_t *next)
{
    struct stretch row = wanted->items[(*next)++];
    const int64_t midnight_s = midnight_after(row.from_s, 1);
    for (; *next < wanted->count; ++*next) {
        const struct stretch *sample = &wanted->items[*next];
        if (sample->low != row.low || sample->high != row.high || sample->from_s > row.until_s ||
            sample->from_s >= midnight_s)
            break;
        row.until_s = sample->until_s;
    }
    return row;
}

static void report_row(FILE *out, const struct stretch *row, const struct trace *flow)
{
    int64_t known_s;
    const struct stretch measured = trace_summary(flow, row->from_s, row->until_s, &known_s);
    fputs("<tr>", out);
    html_element(out, "td", "%s", clock_text(row->from_s).text);
    html_element(out, "td", "%s", clock_text(row->until_s).text);
    html_number_cell(out, row->low, 1);
    html_number_cell(out, measured.value, 1);
    html_number_cell(out, measured.low, 1);
    html_number_cell(out, measured.high, 1);
}

static void report_programme(FILE *out, const struct archive *archive, const struct loop *loop)
{
    struct trace wanted = archive_trace(archive, loop_point(loop, POINT_UT_SCREED));
    struct trace flow = archive_trace(archive, loop->sensor);
    bool begun = false;
    for (size_t next = 0; next < wanted.count;) {
        const struct stretch row = join_samples(&wanted, &next);
        if (!is_within_a_step(&row))
            continue;
        if (!begun) {
            html_element(out, "h2", "Screed programme of %s %s", loop->section->title, loop->name);
            html_element(out, "p", "Flow temperatures in °C. In time between two rows the programme was paused.");
            html_table(out, "From|Until|>Wanted|>Mean|>Lowest|>Highest");
        }
        begun = true;
        report_row(out, &row, &flow);
    }
    if (begun)
        fputs("</table>\n", out);
    trace_free(&wanted);
    trace_free(&flow);
}

void report_screed(FILE *out, const struct archive *archive)
{
    const struct loops_settings *loops = &archive->plant->loops;
    for (const struct loop *loop = loops->all; loop < loops->all + loops->count; loop++)
        if (heating_settings_of(loop) && history_has_point(archive->db, loop_point(loop, POINT_UT_SCREED)))
            report_programme(out, archive, loop);
}
