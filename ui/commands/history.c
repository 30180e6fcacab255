#include "core/json.h"
#include "core/text.h"
#include "ui/history/archive.h"
#include "ui/plot.h"
#include "ui/table.h"

#include <stdlib.h>
#include <string.h>

enum { POINTS_MOST = 200, ROWS_MOST = 2000000 };

struct query {
    struct archive archive;
    struct trace traces[POINTS_MOST];
    int count;
    bool extremes;
};

/* Steps follow the local clock from the first midnight. Within an hour, the clock's changes make no difference. */
static int64_t step_edge(int64_t origin_s, int64_t step_s, int64_t number)
{
    const struct civil origin = clock_local(origin_s),
                       edge = civil_from_seconds(civil_seconds(&origin) + number * step_s);
    return step_s <= 3600 ? origin_s + number * step_s : clock_unix(&edge);
}

static void resample(struct trace *trace, const struct archive *archive, int64_t step_s)
{
    struct trace coarse = {.point = trace->point};
    if (!trace->count)
        return;
    const int64_t first_s = trace->items[0].from_s, origin_s = midnight_after(first_s, 0);
    const int64_t last_s = trace->items[trace->count - 1].until_s;
    for (int64_t number = 0, from_s = origin_s, known_s;
         from_s < archive->to_s && from_s < last_s && coarse.count < ROWS_MOST;) {
        const int64_t to_s = step_edge(origin_s, step_s, ++number);
        if (to_s > first_s)
            *APPEND(coarse.items, coarse.count) = trace_summary(trace, from_s, to_s, &known_s);
        from_s = to_s;
    }
    trace_free(trace);
    *trace = coarse;
}

static void print_json(const struct query *query)
{
    const struct dictionary *dictionary = &query->archive.plant->dictionary;
    cJSON *result = cJSON_CreateObject(), *points = cJSON_AddArrayToObject(result, "points");
    for (const struct trace *trace = query->traces; trace < query->traces + query->count; trace++) {
        cJSON *item = json_append_object(points);
        cJSON_AddStringToObject(item, "point", point_name(trace->point).text);
        cJSON_AddStringToObject(item, "name", dictionary_name(dictionary, trace->point).text);
        cJSON_AddStringToObject(item, "unit", dictionary->info[trace->point].unit);
        cJSON *samples = cJSON_AddArrayToObject(item, "samples");
        for (size_t i = 0; i < trace->count; i++) {
            cJSON *sample = json_append_object(samples);
            cJSON_AddNumberToObject(sample, "time", (double)trace->items[i].from_s);
            json_add_rounded(sample, "value", trace->items[i].value, 6);
            cJSON_AddNumberToObject(sample, "min", trace->items[i].low);
            cJSON_AddNumberToObject(sample, "max", trace->items[i].high);
        }
    }
    json_print(result);
    cJSON_Delete(result);
}

static void add_cells(struct table *table, const struct stretch *item, int columns, bool csv)
{
    for (int i = 0; i < columns; i++) {
        const double value = !item ? BAD : i == 0 ? item->value : i == 1 ? item->low : item->high;
        table_cell(table, "%s", !item || (csv && is_bad(value)) ? "" : number_rounded(value, csv ? 6 : 2).text);
    }
}

static void print_rows(const struct query *query, bool csv)
{
    static const char *const suffixes[] = {"", " min", " max"};
    const int columns = query->extremes ? 3 : 1;
    char layout[2 + 3 * POINTS_MOST] = "l";
    size_t next[POINTS_MOST] = {0};
    struct table table = {.layout = layout};
    memset(layout + 1, 'r', (size_t)columns * (size_t)query->count);
    table_cell(&table, "time");
    for (int i = 0; i < columns * query->count; i++)
        table_cell(&table, "%s%s",
                   dictionary_name(&query->archive.plant->dictionary, query->traces[i / columns].point).text,
                   suffixes[i % columns]);
    for (;;) {
        int64_t time_s = INT64_MAX;
        for (int i = 0; i < query->count; i++)
            if (next[i] < query->traces[i].count && query->traces[i].items[next[i]].from_s < time_s)
                time_s = query->traces[i].items[next[i]].from_s;
        if (time_s == INT64_MAX)
            break;
        table_cell(&table, "%s", clock_text(time_s).text);
        for (int i = 0; i < query->count; i++) {
            const struct trace *trace = &query->traces[i];
            const bool here = next[i] < trace->count && trace->items[next[i]].from_s == time_s;
            add_cells(&table, here ? &trace->items[next[i]++] : NULL, columns, csv);
        }
        if (csv)
            table_print_csv(&table);
    }
    (csv ? table_print_csv : table_print)(&table);
}

static struct label time_label(double x)
{
    struct label label = clock_text((int64_t)x);
    label.text[sizeof "2026-01-15 06:00" - 1] = '\0';
    return label;
}

static void print_plot(const struct query *query)
{
    const struct archive *archive = &query->archive;
    double low = BAD, high = BAD;
    int64_t known_s;
    for (int i = 0; i < query->count; i++) {
        const struct stretch all = trace_summary(&query->traces[i], archive->from_s, archive->to_s, &known_s);
        low = fmin(low, all.low);
        high = fmax(high, all.high);
    }
    plot_round_range(&low, &high, 4);
    struct plot plot;
    plot_init(&plot, plot_usual_width(), 17, (double)archive->from_s, (double)archive->to_s, low, high);
    const int64_t half_s = (archive->to_s - archive->from_s) / plot.width / 2 + 1;
    char legend[2000] = "";
    for (int i = 0; i < query->count; i++) {
        const point_id point = query->traces[i].point;
        const char mark = plot_marks[(size_t)i % strlen(plot_marks)];
        for (int column = 0; column < plot.width; column++) {
            const double x = plot_x(&plot, column);
            plot_mark(&plot, x, trace_mean(&query->traces[i], (int64_t)x - half_s, (int64_t)x + half_s), mark);
        }
        text_append(legend, sizeof legend, "   %c %s %s", mark,
                    dictionary_title(&archive->plant->dictionary, point).text,
                    archive->plant->dictionary.info[point].unit);
    }
    plot_print(&plot, time_label);
    print_line("      %s", legend);
    plot_free(&plot);
}

static bool load(struct query *query, const struct arguments *arguments, int64_t step_s, struct error *error)
{
    const struct archive *archive = &query->archive;
    size_t rows = 0;
    while (query->count < arguments->count) {
        const point_id point = dictionary_find(&archive->plant->dictionary, arguments->words[query->count], error);
        if (!point)
            return false;
        if (!history_has_point(archive->db, point))
            return FAIL(error, "%s has not been recorded; list it under points in [history]", point_name(point).text);
        struct trace *trace = &query->traces[query->count++];
        if (!trace_load(trace, archive->db, point, archive->from_s, archive->to_s, archive->uptime, error))
            return false;
        /* A reading is listed at its own time or not at all. */
        if (trace->count && trace->items[0].from_s < archive->from_s && !trace->binary && !step_s)
            memmove(trace->items, trace->items + 1, --trace->count * sizeof *trace->items);
        if (trace->count && trace->items[0].from_s < archive->from_s)
            trace->items[0].from_s = archive->from_s;
        if (step_s)
            resample(trace, archive, step_s);
        if (trace->count >= ROWS_MOST)
            return FAIL(error, "that is more than %d rows; choose a longer --every or a shorter time", ROWS_MOST);
        rows += trace->count;
    }
    int64_t first_s, end_s;
    if (!rows && history_span(archive->db, &first_s, &end_s))
        complain("promos: nothing in that time; the history runs from %s to %s", clock_text(first_s).text,
                 clock_text(end_s - 1).text);
    return true;
}

static enum exit_status run(const struct arguments *arguments)
{
    const char *every = cli_option(arguments, "every");
    int64_t step_ms = 0;
    if (every && (!duration_parse(every, &step_ms) || step_ms < SECOND_MS))
        return cli_misuse(arguments, "--every takes a duration such as 10m, 1h or 1d, not \"%s\"", every);
    struct query query = {.extremes = cli_option(arguments, "extremes")};
    struct error error;
    enum exit_status status = archive_open(&query.archive, arguments, DAY_S);
    if (status == EXIT_DONE && !load(&query, arguments, step_ms / SECOND_MS, &error))
        status = cli_fail(&error);
    if (status == EXIT_DONE && cli_option(arguments, "json"))
        print_json(&query);
    else if (status == EXIT_DONE && cli_option(arguments, "plot"))
        print_plot(&query);
    else if (status == EXIT_DONE)
        print_rows(&query, cli_option(arguments, "csv"));
    for (int i = 0; i < query.count; i++)
        trace_free(&query.traces[i]);
    archive_close(&query.archive);
    return status;
}

const struct command history_command = {
    .name = "history",
    .usage = "POINT...",
    .summary = "show recorded values",
    .details = "With no --from, it shows the last day of the history. The controller need not be running.",
    .words_min = 1,
    .words_max = POINTS_MOST,
    .options = {FROM_OPTION,
                TO_OPTION,
                {"every", "DURATION", "means over such steps; for a binary point, the share of time that it was on"},
                {"extremes", NULL, "add the minimum and maximum to the table or CSV"},
                {"plot", NULL, "draw a plot"},
                CSV_OPTION,
                JSON_OPTION,
                STATE_OPTION},
    .run = run,
};
