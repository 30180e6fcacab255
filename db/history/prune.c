#include "db/history/prune.h"

#include "db/import/imported.h"
#include "db/ranks.h"

#include <stdlib.h>

enum { HOUR_S = 3600, JOURNAL_ROOM = 2 * 1000 * 1000 };

/* In the order in which they give way when the file is full. */
static const char *const history_tables[] = {"repeated_sample WHERE 1", "sample WHERE 1", "summary WHERE bank = 2",
                                             "decision WHERE whole",    "change WHERE 1", "event WHERE 1",
                                             "summary WHERE bank = 3"};
enum { SAMPLES_TABLE = 1, DECISIONS_TABLE = 3 };

static bool is_absent(sqlite3 *db, size_t table)
{
    return table == DECISIONS_TABLE && !database_has_table(db, "decision");
}

static sqlite3_stmt *ask(sqlite3 *db, const char *verb, size_t table, int64_t before_s)
{
    char *sql = allocate_text("%s FROM %s AND time < ?", verb, history_tables[table]);
    sqlite3_stmt *statement = database_query(db, sql, "i", before_s);
    free(sql);
    return statement;
}

/* Retention counts only days (or hours) that have rows, so a clock that leaps years ahead prunes nothing. */
static int64_t cutoff(sqlite3 *db, size_t table, int64_t now_s, int64_t keep_ms, bool gradually)
{
    const int64_t unit_s = keep_ms >= 2 * (int64_t)DAY_MS && keep_ms % DAY_MS == 0 ? DAY_S : HOUR_S;
    sqlite3_stmt *newest = ask(db, "SELECT max(time)", table, 0);
    int64_t edge_s = now_s / unit_s * unit_s;
    for (int64_t kept_s = 0; kept_s * SECOND_MS < keep_ms && edge_s > 0; kept_s += unit_s) {
        sqlite3_bind_int64(newest, 1, edge_s);
        edge_s = sqlite3_step(newest) == SQLITE_ROW ? sqlite3_column_int64(newest, 0) / unit_s * unit_s : 0;
        sqlite3_reset(newest);
    }
    sqlite3_finalize(newest);
    return gradually && table == SAMPLES_TABLE ? edge_s - unit_s + now_s % unit_s / HOUR_S * HOUR_S + HOUR_S : edge_s;
}

/* A bank goes by whole periods of the last, so that the history view meets no half-covered one. */
static int64_t period_above(const struct history_settings *settings, size_t table)
{
    return table < BANKS ? settings->banks[BANKS - 1].period_ms / SECOND_MS : HOUR_S;
}

bool prune_by_age(sqlite3 *db, const struct history_settings *settings, int64_t now_s, bool gradually)
{
    const int64_t keep_ms[] = {settings->banks[0].keep_ms, settings->banks[0].keep_ms, settings->banks[1].keep_ms,
                               settings->keep_changes_ms,  settings->keep_changes_ms,  settings->keep_events_ms,
                               settings->banks[2].keep_ms};
    for (size_t table = 0; table < COUNT(history_tables); table++) {
        const int64_t period_s = period_above(settings, table);
        if (!is_absent(db, table) &&
            !database_finish(
                ask(db, "DELETE", table, cutoff(db, table, now_s, keep_ms[table], gradually) / period_s * period_s)))
            return false;
    }
    return database_finish(
        database_query(db, "DELETE FROM event WHERE id <= (SELECT max(id) FROM event) - ?", "i", (int64_t)EVENTS_KEPT));
}

static int64_t pragma(sqlite3 *db, const char *sql)
{
    return database_integer(database_query(db, sql, ""), 0);
}

int64_t prune_room(double max_size)
{
    return (int64_t)(max_size * 1e6) - JOURNAL_ROOM;
}

static bool is_full(sqlite3 *db, const struct history_settings *settings)
{
    return (pragma(db, "PRAGMA page_count") - pragma(db, "PRAGMA freelist_count")) * pragma(db, "PRAGMA page_size") >
           prune_room(settings->max_size) + imported_bytes(db);
}

/* Revisions may take a tenth of the room, and five are allowed whatever their size. */
static bool prune_revisions(sqlite3 *db, const struct history_settings *settings)
{
    const int64_t most = database_integer(
        database_query(
            db, "SELECT max(5, min(?, ? / (2 * length(text) + 1))) FROM config_revision ORDER BY id DESC LIMIT 1", "ii",
            (int64_t)REVISIONS_KEPT, prune_room(settings->max_size) / 10),
        REVISIONS_KEPT);
    size_t count;
    struct ranked_revision *list = revisions_choose(db, (size_t)most, &count);
    bool done = true;
    for (size_t i = 0; i < count && done; i++)
        if (!list[i].chosen)
            done = database_finish(database_query(db, "DELETE FROM config_revision WHERE id = ?", "i", list[i].id));
    free(list);
    return done;
}

bool prune_by_size(sqlite3 *db, const struct history_settings *settings)
{
    if (!prune_revisions(db, settings))
        return false;
    /* Each table first gives up all but its last day, and only then the rest. */
    for (int64_t spared_s = DAY_S; spared_s >= 0; spared_s -= DAY_S) {
        for (size_t table = 0; table < COUNT(history_tables); table++) {
            const int64_t period_s = period_above(settings, table);
            while (is_full(db, settings) && !is_absent(db, table)) {
                const int64_t oldest_s = database_integer(ask(db, "SELECT min(time)", table, INT64_MAX), -1);
                if (oldest_s < 0 ||
                    database_integer(ask(db, "SELECT max(time)", table, INT64_MAX), 0) - oldest_s < spared_s)
                    break;
                if (!database_finish(ask(db, "DELETE", table, (oldest_s / period_s + 1) * period_s)))
                    return false;
            }
        }
    }
    return true;
}

bool prune_is_oversized(sqlite3 *db, const struct history_settings *settings)
{
    const int64_t size = pragma(db, "PRAGMA page_count") * pragma(db, "PRAGMA page_size");
    return size > prune_room(settings->max_size) + imported_bytes(db) + JOURNAL_ROOM / 2;
}

bool prune_shrink(sqlite3 *db)
{
    return database_run(db, "VACUUM") && database_run(db, "PRAGMA wal_checkpoint(TRUNCATE)");
}
