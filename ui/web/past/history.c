/* GET /api/history. It writes its JSON as it goes, for a tree of it would take ten times the memory. */
#include "ui/web/past/routes.h"

#include "core/text.h"
#include "db/history/overview.h"
#include "ui/table.h"
#include "ui/web/past/queries.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* The second is for all points together. */
enum { USUAL_SAMPLES = 1000, SAMPLES_MOST = 24000, DECIMALS = 6 };

static bool read_points(struct query *query, struct overview *overview)
{
    char names[2000], *rest = names;
    struct error error;
    if (!query_parameter(query, "points", names, sizeof names))
        return false;
    if (!*names)
        return query_refuse(query, STATUS_BAD_REQUEST, "points: name some, as in points=AD1,AD2");
    for (char *name; (name = strsep(&rest, ","));) {
        if (overview->point_count == OVERVIEW_POINTS)
            return query_refuse(query, STATUS_BAD_REQUEST, "points: at most %d at a time", OVERVIEW_POINTS);
        const point_id point = dictionary_find(&query->plant->dictionary, text_trim(name), &error);
        if (!point)
            return query_refuse(query, STATUS_NOT_FOUND, "%s", error.text);
        if (!point_set_has(&query->plant->history.points, point) && !history_has_point(query->db, point))
            return query_refuse(query, STATUS_NOT_FOUND, "%s has not been recorded; list it under points in [history]",
                                point_name(point).text);
        overview->points[overview->point_count++] = point;
    }
    return true;
}

static int64_t step_time(const struct overview *overview, size_t number)
{
    return overview->origin_s + (int64_t)number * overview->step_s;
}

static struct label mean_text(const struct step *step)
{
    return number_rounded(step->sum / (double)step->known_s, DECIMALS);
}

static void write_member(FILE *out, const char *key, const char *text)
{
    cJSON *item = cJSON_CreateString(text);
    char *quoted = cJSON_PrintUnformatted(item);
    fprintf(out, "\"%s\":%s,", key, quoted);
    free(quoted);
    cJSON_Delete(item);
}

static void write_samples(FILE *out, const struct overview *overview, const struct step *steps)
{
    for (size_t i = 0; i < overview->step_count; i++) {
        fprintf(out, "%s{\"time\":%" PRId64, i ? "," : "", step_time(overview, i));
        if (steps[i].known_s && isfinite(steps[i].sum + steps[i].low + steps[i].high))
            fprintf(out, ",\"value\":%s,\"min\":%s,\"max\":%s}", mean_text(&steps[i]).text,
                    number_rounded(steps[i].low, DECIMALS).text, number_rounded(steps[i].high, DECIMALS).text);
        else
            fputs(",\"value\":null,\"min\":null,\"max\":null}", out);
    }
}

static void write_json(FILE *out, const struct overview *overview, const struct dictionary *dictionary)
{
    fprintf(out, "{\"step_s\":%" PRId64 ",\"points\":[", overview->step_s);
    for (int i = 0; i < overview->point_count; i++) {
        const point_id point = overview->points[i];
        fputs(i ? ",{" : "{", out);
        write_member(out, "point", point_name(point).text);
        write_member(out, "name", dictionary_name(dictionary, point).text);
        write_member(out, "unit", dictionary->info[point].unit);
        fputs("\"samples\":[", out);
        write_samples(out, overview, overview_steps(overview, i));
        fputs("]}", out);
    }
    fputs("]}", out);
}

static void write_csv(FILE *out, const struct overview *overview, const struct dictionary *dictionary)
{
    char layout[OVERVIEW_POINTS + 2] = "";
    memset(layout, 'r', (size_t)overview->point_count + 1);
    struct table table = {.layout = layout};
    table_cell(&table, "time");
    for (int i = 0; i < overview->point_count; i++)
        table_cell(&table, "%s", dictionary_name(dictionary, overview->points[i]).text);
    table_write_csv(&table, out);
    for (size_t number = 0; number < overview->step_count; number++) {
        table_cell(&table, "%s", clock_text(step_time(overview, number)).text);
        for (int i = 0; i < overview->point_count; i++) {
            const struct step *step = overview_steps(overview, i) + number;
            table_cell(&table, "%s", step->known_s ? mean_text(step).text : "");
        }
        table_write_csv(&table, out);
    }
}

/* With no start, it is the day before the end. */
static void choose_time(const struct query *query, struct overview *overview)
{
    int64_t first_s, end_s = 0;
    overview->from_s = query->from_s;
    overview->to_s = query->to_s;
    if (query->from_s != INT64_MIN)
        return;
    history_span(query->db, &first_s, &end_s);
    overview->from_s = (query->to_s < end_s ? query->to_s : end_s) - DAY_S;
}

static void work(struct query *query)
{
    enum { JSON, CSV };
    static const char *const formats[] = {"json", "csv", NULL};
    struct overview overview = {0};
    struct label name;
    struct error error;
    int samples = USUAL_SAMPLES;
    if (!read_points(query, &overview) || !query_number(query, "samples", 1, INT32_MAX, &samples) ||
        !query_parameter(query, "format", name.text, sizeof name.text))
        return;
    const int format = *name.text ? settings_choose(name.text, formats, &error) : JSON;
    if (format < 0) {
        query_refuse(query, STATUS_BAD_REQUEST, "format: %s", error.text);
        return;
    }
    if ((int64_t)samples * overview.point_count > SAMPLES_MOST)
        samples = SAMPLES_MOST / overview.point_count;
    choose_time(query, &overview);
    if (overview_load(&overview, query->db, &query->plant->history, samples, &error)) {
        size_t size;
        FILE *out = open_memstream(&query->text, &size);
        (format == CSV ? write_csv : write_json)(out, &overview, &query->plant->dictionary);
        fclose(out);
        query->type = format == CSV ? "text/csv; charset=utf-8" : "application/json";
        query->file_name = format == CSV ? "history.csv" : NULL;
    } else {
        query_refuse(query, STATUS_UNAVAILABLE, "%s", error.text);
    }
    overview_free(&overview);
}

void api_history(struct api *api, struct exchange *exchange)
{
    queries_run(api->queries, exchange, QUERY_SAMPLES, work);
}
