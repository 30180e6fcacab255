#include "db/integrity_check.h"

#include "db/database.h"

#include <string.h>

static int is_stopping(void *context)
{
    struct integrity_check *check = context;
    thread_lock(&check->thread);
    const bool stopping = check->thread.stopping;
    thread_unlock(&check->thread);
    return stopping;
}

static bool find_damage(struct integrity_check *check, sqlite3 *db, struct error *damage)
{
    sqlite3_progress_handler(db, 10000, is_stopping, check);
    database_run(db, "PRAGMA cache_size = -128");
    sqlite3_stmt *rows = database_query(db, "PRAGMA quick_check(1)", "");
    const bool answered = sqlite3_step(rows) == SQLITE_ROW;
    const bool damaged = answered ? strcmp(database_text(rows, 0), "ok") != 0 : database_is_damaged(db);
    error_set(damage, "%s", answered ? "its structure fails SQLite's check" : sqlite3_errmsg(db));
    sqlite3_finalize(rows);
    return damaged;
}

static void *run(void *context)
{
    struct integrity_check *check = context;
    while (!is_stopping(check)) {
        struct error damage = {""};
        sqlite3 *db;
        const bool opened = database_open(check->folder, false, &db, &damage) == DATABASE_OPEN;
        const bool found = opened && find_damage(check, db, &damage);
        sqlite3_close(db);
        thread_lock(&check->thread);
        /* An interrupted check may report anything. */
        check->found = found && !check->thread.stopping;
        check->damage = damage;
        thread_wait(&check->thread, opened ? DAY_MS : MINUTE_MS);
        thread_unlock(&check->thread);
    }
    return NULL;
}

void integrity_check_start(struct integrity_check *check, const char *folder)
{
    check->folder = folder;
    thread_start(&check->thread, "integrity", run, check);
}

void integrity_check_stop(struct integrity_check *check)
{
    thread_stop(&check->thread);
}

bool integrity_check_take_finding(struct integrity_check *check, struct error *damage)
{
    thread_lock(&check->thread);
    const bool found = check->found;
    *damage = check->damage;
    check->found = false;
    thread_unlock(&check->thread);
    return found;
}
