#include "db/patrol.h"

#include "db/database.h"

#include <string.h>

static int is_stopping(void *context)
{
    struct patrol *patrol = context;
    thread_lock(&patrol->thread);
    const bool stopping = patrol->thread.stopping;
    thread_unlock(&patrol->thread);
    return stopping;
}

static bool find_damage(struct patrol *patrol, sqlite3 *db, struct error *damage)
{
    sqlite3_progress_handler(db, 10000, is_stopping, patrol);
    database_run(db, "PRAGMA cache_size = -128");
    sqlite3_stmt *check = database_query(db, "PRAGMA quick_check(1)", "");
    const bool answered = sqlite3_step(check) == SQLITE_ROW;
    const bool damaged = answered ? strcmp(database_text(check, 0), "ok") != 0 : database_is_damaged(db);
    error_set(damage, "%s", answered ? "its structure fails SQLite's check" : sqlite3_errmsg(db));
    sqlite3_finalize(check);
    return damaged;
}

static void *run(void *context)
{
    struct patrol *patrol = context;
    while (!is_stopping(patrol)) {
        struct error damage = {""};
        sqlite3 *db;
        const bool opened = database_open(patrol->folder, false, &db, &damage) == DATABASE_OPEN;
        const bool found = opened && find_damage(patrol, db, &damage);
        sqlite3_close(db);
        thread_lock(&patrol->thread);
        /* An interrupted check may report anything. */
        patrol->found = found && !patrol->thread.stopping;
        patrol->damage = damage;
        thread_wait(&patrol->thread, opened ? DAY_MS : MINUTE_MS);
        thread_unlock(&patrol->thread);
    }
    return NULL;
}

void patrol_start(struct patrol *patrol, const char *folder)
{
    patrol->folder = folder;
    thread_start(&patrol->thread, "patrol", run, patrol);
}

void patrol_stop(struct patrol *patrol)
{
    thread_stop(&patrol->thread);
}

bool patrol_take_finding(struct patrol *patrol, struct error *damage)
{
    thread_lock(&patrol->thread);
    const bool found = patrol->found;
    *damage = patrol->damage;
    patrol->found = false;
    thread_unlock(&patrol->thread);
    return found;
}
