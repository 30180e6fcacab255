#include "db/stored.h"

#include "db/retained_row.h"
#include "db/sqlite/page_size.h"

#include <stdlib.h>

static void read_rows(sqlite3 *db, struct stored *stored)
{
    const int status = retained_row_read(db, &stored->retained);
    if (status == SQLITE_ROW)
        stored->state = STORED_SOUND;
    else if (status == SQLITE_DONE)
        stored->state = STORED_NOTHING;
    else if (status == SQLITE_MISMATCH || database_is_damaged(db))
        stored->state = STORED_DAMAGED;
    else
        error_set(&stored->error, "cannot read promos.db: %s", sqlite3_errmsg(db));
    stored->outdated_pages = page_size_is_outdated(db);
    revision_read(db, INT64_MAX, &stored->revision);
}

static void read_opened(sqlite3 *db, enum database_outcome outcome, struct stored *stored)
{
    stored->newer_format = outcome == DATABASE_NEWER;
    if (outcome == DATABASE_OPEN)
        read_rows(db, stored);
    else if (outcome == DATABASE_ABSENT)
        stored->state = STORED_NOTHING;
    else if (outcome == DATABASE_DAMAGED)
        stored->state = STORED_DAMAGED;
    sqlite3_close(db);
}

void stored_read(const char *folder, struct stored *stored)
{
    sqlite3 *db;
    *stored = (struct stored){0};
    enum database_outcome outcome = database_open_as(folder, DATABASE_READ_AT_ONCE, &db, &stored->error);
    stored->without_locks = outcome == DATABASE_UNAVAILABLE;
    struct error ignored;
    if (stored->without_locks)
        outcome = database_open_as(folder, DATABASE_READ_WITHOUT_LOCKS, &db, &ignored);
    if (stored->without_locks && outcome == DATABASE_NEWER)
        stored->error = ignored;
    read_opened(db, outcome, stored);
    /* Without locks, what looks like damage may be another program half way through a write. */
    if (stored->without_locks && stored->state == STORED_DAMAGED)
        stored->state = STORED_UNKNOWN;
}

void stored_read_again(const char *folder, struct stored *stored)
{
    sqlite3 *db;
    *stored = (struct stored){0};
    const enum database_outcome outcome = database_open(folder, true, &db, &stored->error);
    read_opened(db, outcome, stored);
}

void stored_free(struct stored *stored)
{
    free(stored->retained);
    stored->retained = NULL;
    revision_free(&stored->revision);
}
