/* Opening promos.db. */
#pragma once

#include "core/error.h"
#include "db/sqlite/query.h"

enum { DATABASE_FORMAT = 2, DATABASE_PAGE_SIZE = 512 };
#define DATABASE_PAGE_SIZE_TEXT "512"

enum database_outcome { DATABASE_OPEN, DATABASE_UNAVAILABLE, DATABASE_DAMAGED, DATABASE_NEWER, DATABASE_ABSENT };

enum database_access {
    DATABASE_WRITE,
    DATABASE_READ,
    DATABASE_READ_AT_ONCE, /* hardly waits for a lock */
    /* Needs no lock and no room on the disk, but may see half of a write: only for rows that have a CRC.
     * Closing it drops the locks of every other connection in the process. */
    DATABASE_READ_WITHOUT_LOCKS,
};

/* Opens the database of a state folder. For writing, it is created if need be. `*db` is NULL unless it opened. */
enum database_outcome database_open(const char *folder, bool writing, sqlite3 **db, struct error *error);
enum database_outcome database_open_as(const char *folder, enum database_access how, sqlite3 **db, struct error *error);

/* For writing, through the VFS of that name. */
enum database_outcome database_open_through(const char *folder, const char *vfs, sqlite3 **db, struct error *error);

/* The caller frees it. */
char *database_path(const char *folder);

/* Whether the file has been removed or replaced since it was opened. */
bool database_has_moved(sqlite3 *db);

/* Whether the connection's last error says that the file itself is damaged. */
bool database_is_damaged(sqlite3 *db);

/* A point's number in the database, which it is given if need be. 0 on failure. */
int64_t database_point(sqlite3 *db, const char *name);
