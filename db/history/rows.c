#include "db/history/rows.h"

#include "db/history/readings.h"

#include <stdlib.h>

/* In the order in which rows of one moment are given. */
enum source { SAMPLES, REPEATED_SAMPLES, BANK2, BANK3, SOURCES };

struct row {
    int64_t time_s;
    double value;
};

/* What a slower bank's row has besides. */
struct extent {
    int64_t span_s;
    double low, high;
};

struct rows {
    struct row *items;
    struct extent *extents; /* NULL for samples */
    size_t count;
};

struct series {
    point_id point;
    int64_t id;
    int slot; /* in the layout at hand, or -1 */
    struct rows of[SOURCES], changes;
};

struct history_rows {
    struct series *series;
    size_t count;
    int64_t from_s, to_s;
    bool has_changes;
    int64_t until_s; /* finer rows are read this far, since they hide a slower one that reaches past the end */
};

static bool finish(sqlite3_stmt *statement, int status)
{
    sqlite3_finalize(statement);
    return status == SQLITE_DONE;
}

static struct series *series_of(const struct history_rows *all, int64_t id)
{
    for (struct series *series = all->series; series < all->series + all->count; series++)
        if (series->id == id)
            return series;
    return NULL;
}

/* SQLite passes over other points' rows faster than it hands them out. The + keeps it to the order of time. */
static sqlite3_stmt *ask(const struct history_rows *all, sqlite3 *db, const char *select, int64_t from_s)
{
    sqlite3_str *text = sqlite3_str_new(NULL);
    sqlite3_str_appendf(text, "%s time >= ? AND time < ? AND +point IN (", select);
    for (size_t i = 0; i < all->count; i++)
        sqlite3_str_appendf(text, "%s%lld", i ? "," : "", (long long)all->series[i].id);
    sqlite3_str_appendall(text, ") ORDER BY time");
    char *sql = sqlite3_str_finish(text);
    sqlite3_stmt *statement = database_query(db, sql, "ii", from_s, all->until_s);
    sqlite3_free(sql);
    return statement;
}

static bool read_summaries(struct history_rows *all, sqlite3 *db, enum source source)
{
    static const char *const selects[] = {
        [BANK2] = "SELECT point, time, span, mean, low, high FROM summary WHERE bank = 2 AND",
        [BANK3] = "SELECT point, time, span, mean, low, high FROM summary WHERE bank = 3 AND"};
    sqlite3_stmt *row = ask(all, db, selects[source], all->from_s);
    int status;
    while ((status = sqlite3_step(row)) == SQLITE_ROW) {
        struct series *series = series_of(all, sqlite3_column_int64(row, 0));
        if (!series)
            continue;
        const int64_t time_s = sqlite3_column_int64(row, 1), span_s = sqlite3_column_int(row, 2);
        struct rows *rows = &series->of[source];
        size_t extent_count = rows->count;
        *APPEND(rows->items, rows->count) = (struct row){time_s, database_real(row, 3) / STORED_PER_UNIT};
        *APPEND(rows->extents, extent_count) =
            (struct extent){span_s, database_real(row, 4) / STORED_PER_UNIT, database_real(row, 5) / STORED_PER_UNIT};
        if (time_s < all->to_s && time_s + span_s > all->until_s)
            all->until_s = time_s + span_s;
    }
    return finish(row, status);
}

/* Returns how many of a sample's readings are needed, or -1. */
static int use_layout(const struct history_rows *all, sqlite3 *db, int64_t layout)
{
    int needed = 0, status;
    for (size_t i = 0; i < all->count; i++)
        all->series[i].slot = -1;
    sqlite3_stmt *row = database_query(db, "SELECT point, " SLOT_NUMBER " FROM slot l WHERE layout = ?", "i", layout);
    while ((status = sqlite3_step(row)) == SQLITE_ROW) {
        struct series *series = series_of(all, sqlite3_column_int64(row, 0));
        const int slot = sqlite3_column_int(row, 1);
        if (series && slot >= 0 && slot < POINT_COUNT) {
            series->slot = slot;
            needed = slot < needed ? needed : slot + 1;
        }
    }
    return finish(row, status) ? needed : -1;
}

/* The row that holds the codes of the run at hand. */
struct holder {
    sqlite3_stmt *row;
    int64_t time_s;
    const uint8_t *codes;
    size_t size;
};

/* The columns of a sample. Format 1 and repeated samples have only the first four. */
enum { COLUMN_TIME, COLUMN_LAP, COLUMN_LAYOUT, COLUMN_READINGS, COLUMN_AHEAD, COLUMN_FIRST };

static bool read_values(sqlite3_stmt *row, struct holder *holder, double *values, size_t count)
{
    if (sqlite3_column_count(row) <= COLUMN_FIRST || sqlite3_column_type(row, COLUMN_FIRST) == SQLITE_NULL) {
        for (size_t i = 0; i < count; i++)
            values[i] = (double)NAN;
        readings_parse(database_text(row, COLUMN_READINGS), values, count);
        return true;
    }
    const int64_t time_s = sqlite3_column_int64(row, COLUMN_TIME) + sqlite3_column_int64(row, COLUMN_AHEAD);
    if (!holder->row)
        holder->row = database_query(sqlite3_db_handle(row), "SELECT codes FROM sample WHERE time = ?", "");
    if (time_s != holder->time_s) {
        sqlite3_reset(holder->row);
        sqlite3_bind_int64(holder->row, 1, time_s);
        const int status = sqlite3_step(holder->row);
        if (status != SQLITE_ROW && status != SQLITE_DONE)
            return false;
        holder->time_s = time_s;
        holder->codes = sqlite3_column_blob(holder->row, 0);
        holder->size = (size_t)sqlite3_column_bytes(holder->row, 0);
    }
    codes_read(holder->codes, holder->size, (size_t)sqlite3_column_int(row, COLUMN_FIRST), values, count);
    readings_parse(database_text(row, COLUMN_READINGS), values, count);
    return true;
}

static bool read_samples(const struct history_rows *all, sqlite3 *db, enum source source)
{
    const char *sql = source == SAMPLES
                          ? "SELECT * FROM sample WHERE time >= ? AND time < ? ORDER BY time"
                          : "SELECT * FROM repeated_sample WHERE time >= ? AND time < ? ORDER BY time, lap";
    sqlite3_stmt *row = database_query(db, sql, "ii", all->from_s, all->until_s);
    double *values = allocate(POINT_COUNT, sizeof *values);
    struct holder holder = {.time_s = INT64_MIN};
    int64_t layout = -1;
    int needed = 0, status;
    while ((status = sqlite3_step(row)) == SQLITE_ROW) {
        const int64_t time_s = sqlite3_column_int64(row, COLUMN_TIME),
                      row_layout = sqlite3_column_int64(row, COLUMN_LAYOUT);
        if (row_layout != layout)
            needed = use_layout(all, db, row_layout);
        layout = row_layout;
        if (needed < 0 || !read_values(row, &holder, values, (size_t)needed))
            break;
        for (struct series *series = all->series; series < all->series + all->count; series++) {
            struct rows *rows = &series->of[source];
            if (series->slot >= 0)
                *APPEND(rows->items, rows->count) = (struct row){time_s, values[series->slot]};
        }
    }
    free(values);
    sqlite3_finalize(holder.row);
    return finish(row, status);
}

/* The place of the first row at or after a time. */
static size_t first_from(const struct rows *rows, int64_t time_s)
{
    size_t first = 0;
    for (size_t end = rows->count; first < end;) {
        const size_t middle = (first + end) / 2;
        if (rows->items[middle].time_s < time_s)
            first = middle + 1;
        else
            end = middle;
    }
    return first;
}

/* A slower bank's row shows only where no finer row begins within it. */
static void drop_hidden(struct rows *slower, const struct rows *finer)
{
    size_t kept = 0, at = 0;
    for (size_t i = 0; i < slower->count; i++) {
        const int64_t time_s = slower->items[i].time_s;
        while (at < finer->count && finer->items[at].time_s < time_s)
            at++;
        if (at < finer->count && finer->items[at].time_s < time_s + slower->extents[i].span_s)
            continue;
        slower->items[kept] = slower->items[i];
        slower->extents[kept++] = slower->extents[i];
    }
    slower->count = kept;
}

struct history_rows *history_rows_read(sqlite3 *db, const point_id *points, size_t count, int64_t from_s, int64_t to_s)
{
    struct history_rows *all = allocate(1, sizeof *all);
    *all = (struct history_rows){allocate(count + 1, sizeof *all->series), count, from_s, to_s, .until_s = to_s};
    bool any_recorded = false, read = true;
    for (size_t i = 0; i < count && read; i++) {
        sqlite3_stmt *id = database_query(db, "SELECT id FROM point WHERE name = ?", "s", point_name(points[i]).text);
        all->series[i] = (struct series){.point = points[i], .id = database_integer(id, 0), .slot = -1};
        any_recorded |= all->series[i].id != 0;
        read = sqlite3_errcode(db) == SQLITE_OK;
    }
    if (read && any_recorded)
        read = read_summaries(all, db, BANK3) && read_summaries(all, db, BANK2) && read_samples(all, db, SAMPLES) &&
               read_samples(all, db, REPEATED_SAMPLES);
    if (!read) {
        history_rows_free(all);
        return NULL;
    }
    for (struct series *series = all->series; series < all->series + count; series++) {
        drop_hidden(&series->of[BANK3], &series->of[BANK2]);
        drop_hidden(&series->of[BANK3], &series->of[SAMPLES]);
        drop_hidden(&series->of[BANK2], &series->of[SAMPLES]);
    }
    return all;
}

void history_rows_free(struct history_rows *rows)
{
    if (!rows)
        return;
    for (struct series *series = rows->series; series < rows->series + rows->count; series++) {
        for (int source = 0; source < SOURCES; source++) {
            free(series->of[source].items);
            free(series->of[source].extents);
        }
        free(series->changes.items);
    }
    free(rows->series);
    free(rows);
}

static struct stretch stretch_at(const struct rows *rows, size_t index)
{
    const struct row row = rows->items[index];
    const struct extent extent = rows->extents ? rows->extents[index] : (struct extent){0, row.value, row.value};
    return (struct stretch){row.time_s, row.time_s + extent.span_s, row.value, extent.low, extent.high};
}

static void merge_sources(const struct rows *of, struct trace *trace, int64_t from_s, int64_t to_s)
{
    size_t at[SOURCES];
    for (int i = 0; i < SOURCES; i++)
        at[i] = first_from(&of[i], from_s);
    for (;;) {
        int first = -1;
        int64_t first_s = to_s;
        for (int i = 0; i < SOURCES; i++) {
            if (at[i] < of[i].count && of[i].items[at[i]].time_s < first_s) {
                first = i;
                first_s = of[i].items[at[i]].time_s;
            }
        }
        if (first < 0)
            return;
        *APPEND(trace->items, trace->count) = stretch_at(&of[first], at[first]++);
    }
}

static const struct series *find(const struct history_rows *rows, point_id point, int64_t from_s, int64_t to_s)
{
    if (!rows || from_s < rows->from_s || to_s > rows->to_s)
        return NULL;
    for (const struct series *series = rows->series; series < rows->series + rows->count; series++)
        if (series->point == point)
            return series;
    return NULL;
}

bool history_rows_have(const struct history_rows *rows, point_id point, int64_t from_s, int64_t to_s)
{
    return find(rows, point, from_s, to_s) != NULL;
}

bool history_rows_fill(const struct history_rows *rows, struct trace *trace, int64_t from_s, int64_t to_s)
{
    const struct series *series = find(rows, trace->point, from_s, to_s);
    if (series)
        merge_sources(series->of, trace, from_s, to_s);
    return series != NULL;
}

void history_rows_read_changes(struct history_rows *rows, sqlite3 *db)
{
    sqlite3_stmt *row = ask(rows, db, "SELECT point, time, value FROM change WHERE", rows->from_s - LONGEST_UNSTATED_S);
    int status;
    while ((status = sqlite3_step(row)) == SQLITE_ROW) {
        struct series *series = series_of(rows, sqlite3_column_int64(row, 0));
        if (series)
            *APPEND(series->changes.items, series->changes.count) =
                (struct row){sqlite3_column_int64(row, 1), database_real(row, 2)};
    }
    rows->has_changes = finish(row, status);
}

bool history_rows_fill_changes(const struct history_rows *rows, struct trace *trace, int64_t from_s, int64_t to_s)
{
    const struct series *series = find(rows, trace->point, from_s, to_s);
    if (!series || !rows->has_changes)
        return false;
    const struct rows *changes = &series->changes;
    const size_t later = first_from(changes, from_s + 1);
    if (later && changes->items[later - 1].time_s > from_s - LONGEST_UNSTATED_S)
        from_s = changes->items[later - 1].time_s;
    for (size_t i = first_from(changes, from_s); i < changes->count && changes->items[i].time_s < to_s; i++)
        *APPEND(trace->items, trace->count) = stretch_at(changes, i);
    return true;
}
