#include "db/history/trace.h"

#include "db/import/imported.h"

#include <stdlib.h>
#include <string.h>

enum { LONE_SAMPLE_S = 10 }; /* how long a sample stands when the period cannot be told */

static int64_t earlier(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static bool read_rows(struct trace *trace, sqlite3_stmt *rows)
{
    int status;
    while ((status = sqlite3_step(rows)) == SQLITE_ROW) {
        const int64_t from_s = sqlite3_column_int64(rows, 0);
        *APPEND(trace->items, trace->count) =
            (struct stretch){from_s, from_s + sqlite3_column_int64(rows, 4), database_real(rows, 1),
                             database_real(rows, 2), database_real(rows, 3)};
    }
    sqlite3_finalize(rows);
    return status == SQLITE_DONE;
}

/* A sample stands until the next, unless that comes much later than its neighbours do. */
static void extend_samples(struct trace *trace)
{
    int64_t step_s = LONE_SAMPLE_S;
    for (size_t i = 0; i < trace->count; i++) {
        struct stretch *item = &trace->items[i];
        const int64_t next_s = i + 1 < trace->count ? item[1].from_s - item->from_s : INT64_MAX;
        const int64_t after_s = i + 2 < trace->count ? item[2].from_s - item[1].from_s : 0;
        if (item->until_s > item->from_s)
            continue;
        if (next_s > 0 && (next_s <= step_s + step_s / 2 || next_s == after_s))
            step_s = next_s > LONE_SAMPLE_S ? next_s : LONE_SAMPLE_S;
        item->until_s = item->from_s + (next_s ? earlier(next_s, step_s) : step_s);
    }
}

/* Samples that are rarer than bank 2's rows have no even step among them. Each stands until the next row, for as long
 * as the rows that it hides show that the controller ran. */
static void extend_over_hidden_rows(struct trace *trace, sqlite3 *db, const char *name)
{
    sqlite3_stmt *hidden =
        database_query(db,
                       "SELECT time, span FROM summary WHERE bank = 2 AND time < ?3"
                       " AND time >= (SELECT coalesce(max(time), 0) FROM summary WHERE bank = 2 AND time <= ?2)"
                       " AND time + span > ?2 AND point = (SELECT id FROM point WHERE name = ?1) ORDER BY time",
                       "s", name);
    for (size_t i = 0; i + 1 < trace->count; i++) {
        struct stretch *item = &trace->items[i];
        if (item->until_s >= item[1].from_s)
            continue;
        sqlite3_bind_int64(hidden, 2, item->until_s);
        sqlite3_bind_int64(hidden, 3, item[1].from_s);
        while (sqlite3_step(hidden) == SQLITE_ROW && sqlite3_column_int64(hidden, 0) <= item->until_s)
            item->until_s = earlier(sqlite3_column_int64(hidden, 0) + sqlite3_column_int64(hidden, 1), item[1].from_s);
        sqlite3_reset(hidden);
    }
    sqlite3_finalize(hidden);
}

static bool load_analog(struct trace *trace, sqlite3 *db, const struct history_rows *ahead, int64_t from_s,
                        int64_t to_s)
{
    if (!history_rows_fill(ahead, trace, from_s, to_s)) {
        struct history_rows *rows = history_rows_read(db, &trace->point, 1, from_s, to_s);
        const bool read = history_rows_fill(rows, trace, from_s, to_s);
        history_rows_free(rows);
        if (!read)
            return false;
    }
    extend_samples(trace);
    extend_over_hidden_rows(trace, db, point_name(trace->point).text);
    return true;
}

bool trace_load_analog(struct trace *trace, sqlite3 *db, point_id point, int64_t from_s, int64_t to_s)
{
    *trace = (struct trace){.point = point};
    return load_analog(trace, db, NULL, from_s, to_s);
}

/* The times when the controller ran, as some analogue point shows them. */
static struct trace load_uptime(sqlite3 *db, const struct history_rows *ahead, int64_t from_s, int64_t to_s)
{
    sqlite3_stmt *name = database_query(
        db, "SELECT point FROM history_detail WHERE bank BETWEEN 1 AND 3 AND time >= ? AND time < ? LIMIT 1", "ii",
        from_s, to_s);
    struct trace uptime = {.point =
                               sqlite3_step(name) == SQLITE_ROW ? point_by_name(database_text(name, 0)) : POINT_NONE};
    sqlite3_finalize(name);
    if (uptime.point)
        load_analog(&uptime, db, ahead, from_s - DAY_S, to_s);
    return uptime;
}

static void extend_changes(struct trace *trace, sqlite3 *db, int64_t from_s, int64_t to_s, const struct trace *uptime)
{
    size_t at = 0;
    int64_t first_s, up_until_s = 0;
    if (!uptime->count)
        history_recorded_span(db, &first_s, &up_until_s);
    for (size_t i = 0; i < trace->count; i++) {
        struct stretch *item = &trace->items[i];
        const int64_t begins_s = item->from_s > from_s ? item->from_s : from_s;
        for (; at < uptime->count &&
               uptime->items[at].from_s <= (begins_s > up_until_s ? begins_s : up_until_s) + LONE_SAMPLE_S;
             at++)
            up_until_s = uptime->items[at].until_s > up_until_s ? uptime->items[at].until_s : up_until_s;
        item->until_s = earlier(i + 1 < trace->count ? item[1].from_s : to_s, up_until_s);
        item->until_s = item->until_s < item->from_s ? item->from_s : item->until_s;
    }
}

static bool load_binary(struct trace *trace, sqlite3 *db, const char *name, int64_t from_s, int64_t to_s)
{
    return read_rows(
        trace,
        database_query(
            db,
            "WITH p(id) AS (SELECT id FROM point WHERE name = ?1) SELECT time, value, value, value, 0 FROM change"
            " WHERE point = (SELECT id FROM p) AND time < ?3 AND time >= coalesce((SELECT time FROM change"
            "  WHERE point = (SELECT id FROM p) AND time <= ?2 AND time > ?4 ORDER BY time DESC LIMIT 1), ?2) ORDER BY "
            "time, ms",
            "siii", name, from_s, to_s, from_s - LONGEST_UNSTATED_S));
}

static bool load_recorded(struct trace *trace, sqlite3 *db, const struct history_rows *ahead, point_id point,
                          int64_t from_s, int64_t to_s, struct trace *uptime, struct error *error)
{
    const struct label name = point_name(point);
    *trace = (struct trace){.point = point, .binary = point_has(point, TRAIT_BINARY)};
    bool read = trace->binary || load_analog(trace, db, ahead, from_s, to_s);
    /* A gate is recorded on change if it is logical. */
    if (read && !trace->count && (trace->binary || point_in(point, POINT_L, GATES))) {
        trace->binary = true;
        read = history_rows_fill_changes(ahead, trace, from_s, to_s) || load_binary(trace, db, name.text, from_s, to_s);
        if (!uptime->count)
            *uptime = load_uptime(db, ahead, from_s, to_s);
        extend_changes(trace, db, from_s, to_s, uptime);
    }
    return read || FAIL(error, "cannot read the history: %s", sqlite3_errmsg(db));
}

bool trace_load_recorded(struct trace *trace, sqlite3 *db, point_id point, int64_t from_s, int64_t to_s,
                         struct trace *uptime, struct error *error)
{
    return load_recorded(trace, db, NULL, point, from_s, to_s, uptime, error);
}

void trace_merge_imported(struct trace *trace, const struct trace *imported)
{
    struct trace merged = {0};
    size_t own = 0;
    int64_t own_until_s = INT64_MIN;
    for (size_t i = 0; i < imported->count; i++) {
        struct stretch item = imported->items[i];
        for (; own < trace->count && trace->items[own].from_s <= item.from_s; own++) {
            own_until_s = trace->items[own].until_s;
            *APPEND(merged.items, merged.count) = trace->items[own];
        }
        if (own < trace->count)
            item.until_s = earlier(item.until_s, trace->items[own].from_s);
        if (i + 1 < imported->count)
            item.until_s = earlier(item.until_s, imported->items[i + 1].from_s);
        if (item.from_s >= own_until_s)
            *APPEND(merged.items, merged.count) = item;
    }
    for (; own < trace->count; own++)
        *APPEND(merged.items, merged.count) = trace->items[own];
    free(trace->items);
    trace->items = merged.items;
    trace->count = merged.count;
}

static bool has_only_states(const struct trace *trace)
{
    for (size_t i = 0; i < trace->count; i++)
        if (trace->items[i].value != 0 && trace->items[i].value != 1 && !isnan(trace->items[i].value))
            return false;
    return true;
}

bool trace_load(struct trace *trace, sqlite3 *db, point_id point, int64_t from_s, int64_t to_s, struct trace *uptime,
                struct error *error)
{
    return trace_load_with(trace, db, NULL, point, from_s, to_s, uptime, error);
}

bool trace_load_with(struct trace *trace, sqlite3 *db, const struct history_rows *ahead, point_id point, int64_t from_s,
                     int64_t to_s, struct trace *uptime, struct error *error)
{
    if (!load_recorded(trace, db, ahead, point, from_s, to_s, uptime, error))
        return false;
    struct trace imported = {.point = point};
    const bool read = imported_load(&imported, db, from_s, to_s);
    trace->binary &= has_only_states(&imported);
    if (imported.count)
        trace_merge_imported(trace, &imported);
    trace_free(&imported);
    /* Only the last of those that begin before the start reaches into the time. */
    while (trace->count > 1 && trace->items[1].from_s <= from_s && trace->items[0].from_s < from_s)
        memmove(trace->items, trace->items + 1, --trace->count * sizeof *trace->items);
    return read || FAIL(error, "cannot read the history: %s", sqlite3_errmsg(db));
}

void trace_free(struct trace *trace)
{
    free(trace->items);
    *trace = (struct trace){0};
}

struct stretch trace_summary(const struct trace *trace, int64_t from_s, int64_t to_s, int64_t *known_s)
{
    size_t first = 0;
    for (size_t end = trace->count; first < end;) {
        const size_t middle = (first + end) / 2;
        if (trace->items[middle].from_s < from_s)
            first = middle + 1;
        else
            end = middle;
    }
    struct stretch summary = {from_s, to_s, 0, NAN, NAN};
    *known_s = 0;
    for (size_t i = first ? first - 1 : 0; i < trace->count && trace->items[i].from_s < to_s; i++) {
        const struct stretch *item = &trace->items[i];
        const int64_t overlap_s = earlier(item->until_s, to_s) - (item->from_s > from_s ? item->from_s : from_s);
        if (isnan(item->value) || (overlap_s <= 0 && item->from_s < from_s))
            continue;
        summary.value += item->value * (double)overlap_s;
        summary.low = item->low < summary.low || isnan(summary.low) ? item->low : summary.low;
        summary.high = item->high > summary.high || isnan(summary.high) ? item->high : summary.high;
        *known_s += overlap_s;
    }
    summary.value = *known_s ? summary.value / (double)*known_s : (double)NAN;
    return summary;
}

double trace_mean(const struct trace *trace, int64_t from_s, int64_t to_s)
{
    int64_t known_s;
    return trace_summary(trace, from_s, to_s, &known_s).value;
}

bool history_has_point(sqlite3 *db, point_id point)
{
    return database_integer(database_query(db, "SELECT id FROM point WHERE name = ?", "s", point_name(point).text),
                            0) != 0;
}

static int64_t extreme(sqlite3 *db, const char *which)
{
    char *sql = allocate_text(
        "SELECT %s(t) FROM (SELECT %s(time) AS t FROM sample UNION ALL SELECT %s(time) FROM change UNION ALL"
        " SELECT %s(time) FROM summary WHERE bank = 2 UNION ALL SELECT %s(time) FROM summary WHERE bank = 3)",
        which, which, which, which, which);
    const int64_t time_s = database_integer(database_query(db, sql, ""), -1);
    free(sql);
    return time_s;
}

bool history_recorded_span(sqlite3 *db, int64_t *from_s, int64_t *to_s)
{
    *from_s = extreme(db, "min");
    *to_s = extreme(db, "max") + 1;
    return *from_s >= 0;
}

bool history_span(sqlite3 *db, int64_t *from_s, int64_t *to_s)
{
    history_recorded_span(db, from_s, to_s);
    int64_t last_s = *to_s - 1;
    imported_widen_span(db, from_s, &last_s);
    *to_s = last_s + 1;
    return *from_s >= 0;
}

bool history_ran_at(sqlite3 *db, int64_t time_s)
{
    struct trace uptime = load_uptime(db, NULL, time_s - DAY_S, time_s + 1);
    bool ran = false;
    for (size_t i = 0; i < uptime.count; i++)
        ran |= uptime.items[i].until_s > time_s;
    trace_free(&uptime);
    return ran;
}

bool history_imported_within(sqlite3 *db, int64_t from_s, int64_t to_s)
{
    return database_has_table(db, "import") &&
           database_integer(
               database_query(db, "SELECT 1 FROM imports WHERE last >= ? AND first < ?", "ii", from_s, to_s), 0);
}
