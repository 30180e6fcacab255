#include "db/import/imported.h"

#include "core/clock.h"
#include "db/schema.h"

enum {
    TURN_ROWS = 20000,
    TURNS_AT_ONCE = 25,  /* with nobody waiting; the journal and its index grow until a commit */
    TURN_PAUSE_MS = 120, /* longer than SQLite sleeps between two tries for the lock */
};

static int64_t used_bytes(sqlite3 *db)
{
    return database_integer(database_query(db,
                                           "SELECT (page_count - freelist_count) * page_size"
                                           " FROM pragma_page_count, pragma_freelist_count, pragma_page_size",
                                           ""),
                            0);
}

static bool begin(struct importer *importer)
{
    const bool begun = database_run(importer->db, "BEGIN IMMEDIATE");
    importer->bytes_before = begun ? used_bytes(importer->db) : 0;
    return begun;
}

static bool commit(struct importer *importer)
{
    sqlite3 *db = importer->db;
    return database_finish(database_query(db, "UPDATE import_room SET bytes = max(0, bytes + ?)", "i",
                                          used_bytes(db) - importer->bytes_before)) &&
           database_run(db, "COMMIT");
}

/* A running controller gets its turn, so that its records do not pile up. */
static bool count_work(struct importer *importer, int rows)
{
    importer->turn_rows += rows;
    if (importer->turn_rows < TURN_ROWS)
        return true;
    importer->turn_rows = 0;
    const bool shared = importer->must_share(importer->context);
    if (!shared && ++importer->turns % TURNS_AT_ONCE)
        return true;
    if (!commit(importer))
        return false;
    if (shared)
        clock_sleep_ms(TURN_PAUSE_MS);
    return begin(importer);
}

static bool delete_rows(struct importer *importer, int64_t id, int64_t point)
{
    sqlite3 *db = importer->db;
    for (int64_t from_s = INT64_MIN, to_s; from_s < INT64_MAX; from_s = to_s) {
        to_s = database_integer(
            database_query(db, "SELECT time FROM imported WHERE point = ? AND time >= ? ORDER BY time LIMIT 1 OFFSET ?",
                           "iii", point, from_s, (int64_t)TURN_ROWS),
            INT64_MAX);
        if (!database_finish(
                database_query(db, "DELETE FROM imported WHERE point = ? AND time >= ? AND time < ? AND import = ?",
                               "iiii", point, from_s, to_s, id)) ||
            !count_work(importer, sqlite3_changes(db) + TURN_ROWS / 10))
            return false;
    }
    return true;
}

static int64_t next_point(sqlite3 *db, int64_t after)
{
    return database_integer(database_query(db, "SELECT min(point) FROM imported WHERE point > ?", "i", after), 0);
}

static bool clear_unfinished(struct importer *importer)
{
    sqlite3 *db = importer->db;
    for (int64_t id; (id = database_integer(database_query(db, "SELECT id FROM import WHERE NOT finished", ""), 0));) {
        for (int64_t point = next_point(db, 0); point; point = next_point(db, point))
            if (!delete_rows(importer, id, point))
                return false;
        if (!database_finish(database_query(db, "DELETE FROM import WHERE id = ?", "i", id)))
            return false;
    }
    return true;
}

bool importer_begin(struct importer *importer, const char *file, int64_t now_s)
{
    sqlite3 *db = importer->db;
    if (!begin(importer) || !database_add_imports(db) || !clear_unfinished(importer) ||
        !database_finish(database_query(db, "INSERT INTO import(time, file) VALUES (?, ?)", "is", now_s, file)))
        return false;
    importer->id = sqlite3_last_insert_rowid(db);
    importer->first_s = INT64_MAX;
    importer->last_s = INT64_MIN;
    importer->insert =
        database_query(db, "INSERT OR IGNORE INTO imported VALUES (?2, ?3, ?4, ?5, ?1)", "i", importer->id);
    importer->existing = database_query(db, "SELECT value FROM imported WHERE point = ? AND time = ?", "");
    return importer->insert && importer->existing;
}

int64_t importer_point(struct importer *importer, point_id point)
{
    return database_point(importer->db, point_name(point).text);
}

static enum import_outcome compare(struct importer *importer, int64_t point, int64_t time_s, double value)
{
    sqlite3_bind_int64(importer->existing, 1, point);
    sqlite3_bind_int64(importer->existing, 2, time_s);
    enum import_outcome outcome = IMPORT_FAILED;
    if (sqlite3_step(importer->existing) == SQLITE_ROW) {
        const double stored = database_real(importer->existing, 0);
        outcome = stored == value || (isnan(stored) && isnan(value)) ? IMPORT_PRESENT : IMPORT_DIFFERS;
    }
    sqlite3_reset(importer->existing);
    return outcome;
}

enum import_outcome importer_add(struct importer *importer, int64_t point, int64_t time_s, int64_t span_s, double value)
{
    sqlite3_bind_int64(importer->insert, 2, point);
    sqlite3_bind_int64(importer->insert, 3, time_s);
    sqlite3_bind_int64(importer->insert, 4, span_s);
    sqlite3_bind_double(importer->insert, 5, value); /* NaN becomes NULL */
    const bool done = sqlite3_step(importer->insert) == SQLITE_DONE;
    sqlite3_reset(importer->insert);
    if (!done)
        return IMPORT_FAILED;
    const enum import_outcome outcome =
        sqlite3_changes(importer->db) ? IMPORT_ADDED : compare(importer, point, time_s, value);
    if (outcome == IMPORT_ADDED) {
        importer->rows++;
        importer->first_s = time_s < importer->first_s ? time_s : importer->first_s;
        importer->last_s = time_s > importer->last_s ? time_s : importer->last_s;
    }
    return count_work(importer, 1) ? outcome : IMPORT_FAILED;
}

static void release(struct importer *importer)
{
    sqlite3_finalize(importer->insert);
    sqlite3_finalize(importer->existing);
    importer->insert = importer->existing = NULL;
}

bool importer_finish(struct importer *importer)
{
    sqlite3 *db = importer->db;
    release(importer);
    sqlite3_stmt *last =
        importer->rows
            ? database_query(db, "UPDATE import SET finished = 1, readings = ?, first = ?, last = ? WHERE id = ?",
                             "iiii", importer->rows, importer->first_s, importer->last_s, importer->id)
            : database_query(db, "DELETE FROM import WHERE id = ?", "i", importer->id);
    return database_finish(last) && commit(importer);
}

void importer_abandon(struct importer *importer)
{
    release(importer);
    database_run(importer->db, "ROLLBACK");
    /* After a full disk, only this makes room to delete in. */
    database_run(importer->db, "PRAGMA wal_checkpoint(TRUNCATE)");
    if (database_has_table(importer->db, "import") &&
        !(begin(importer) && clear_unfinished(importer) && commit(importer)))
        database_run(importer->db, "ROLLBACK");
}

bool importer_remove(struct importer *importer, int64_t id)
{
    sqlite3 *db = importer->db;
    if (!database_has_table(db, "import"))
        return true;
    importer->rows = database_integer(database_query(db, "SELECT readings FROM import WHERE id = ?", "i", id), 0);
    return begin(importer) &&
           database_finish(database_query(db, "UPDATE import SET finished = 0 WHERE id = ?", "i", id)) &&
           clear_unfinished(importer) && commit(importer);
}

int64_t imported_bytes(sqlite3 *db)
{
    return database_has_table(db, "import")
               ? database_integer(database_query(db, "SELECT bytes FROM import_room", ""), 0)
               : 0;
}

void imported_widen_span(sqlite3 *db, int64_t *first_s, int64_t *last_s)
{
    if (!database_has_table(db, "import"))
        return;
    const int64_t from_s = database_integer(database_query(db, "SELECT min(first) FROM import WHERE finished", ""), -1);
    const int64_t to_s = database_integer(database_query(db, "SELECT max(last) FROM import WHERE finished", ""), -1);
    if (from_s >= 0 && (*first_s < 0 || from_s < *first_s))
        *first_s = from_s;
    if (to_s > *last_s)
        *last_s = to_s;
}

bool imported_read(sqlite3 *db, point_id point, int64_t from_s, int64_t to_s, stretch_handler *handler, void *context)
{
    if (!database_has_table(db, "import"))
        return true;
    sqlite3_stmt *rows = database_query(
        db,
        "WITH shown AS NOT MATERIALIZED (SELECT * FROM imported WHERE point = (SELECT id FROM point WHERE name = ?1)"
        " AND import IN (SELECT id FROM import WHERE finished))"
        " SELECT time, span, value FROM shown WHERE time < ?3 AND time + span > ?2"
        " AND time >= coalesce((SELECT time FROM shown WHERE time <= ?2 ORDER BY time DESC LIMIT 1), ?2) ORDER BY time",
        "sii", point_name(point).text, from_s, to_s);
    int status;
    while ((status = sqlite3_step(rows)) == SQLITE_ROW) {
        const int64_t time_s = sqlite3_column_int64(rows, 0);
        const double value = database_real(rows, 2);
        handler(context, (struct stretch){time_s, time_s + sqlite3_column_int64(rows, 1), value, value, value});
    }
    sqlite3_finalize(rows);
    return status == SQLITE_DONE;
}

static void append_stretch(void *context, struct stretch stretch)
{
    struct trace *trace = context;
    *APPEND(trace->items, trace->count) = stretch;
}

bool imported_load(struct trace *trace, sqlite3 *db, int64_t from_s, int64_t to_s)
{
    return imported_read(db, trace->point, from_s, to_s, append_stretch, trace);
}
