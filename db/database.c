#include "db/database.h"

#include "db/schema.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool prepare_for_writing(sqlite3 *db, int64_t format)
{
    /* Small pages keep each batch small; their size counts only for a new file. Wiping what is pruned would wear the
     * card. */
    return database_run(db, "PRAGMA page_size = " DATABASE_PAGE_SIZE_TEXT
                            "; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
                            "PRAGMA secure_delete = OFF; PRAGMA cache_size = -512; PRAGMA wal_autocheckpoint = 1750;"
                            "PRAGMA journal_size_limit = 1900000") &&
           (format > 0 || schema_create(db)) &&
           database_run(db, "SELECT * FROM config_revision, retained, lap, events, history LIMIT 0");
}

bool database_is_damaged(sqlite3 *db)
{
    const int code = sqlite3_errcode(db) & 0xFF;
    /* Our SQL is fixed, so a plain error means that the tables are not what they should be. */
    return code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR;
}

static bool has_file(const char *path, const char *ending)
{
    char *name = allocate_text("%s%s", path, ending);
    const bool found = access(name, F_OK) == 0;
    free(name);
    return found;
}

/* Reading with locks makes the journal's files if they are missing. Another user either may not, or would own them and
 * so shut the controller out. Those that root makes, SQLite hands to the database's owner. */
static bool would_make_foreign_files(const char *path)
{
    struct stat about;
    const bool foreign = geteuid() != 0 && stat(path, &about) == 0 && about.st_uid != geteuid();
    return foreign && !(has_file(path, "-wal") && has_file(path, "-shm"));
}

static bool connect_without_locks(const char *path, sqlite3 **db)
{
    const bool has_journal = has_file(path, "-wal");
    sqlite3_str *uri = sqlite3_str_new(NULL);
    sqlite3_str_appendall(uri, "file:");
    for (const char *c = path; *c; c++)
        sqlite3_str_appendf(uri, "%%%02X", (unsigned char)*c);
    /* An immutable file needs no journal to be made, but one that exists holds the newest rows. */
    sqlite3_str_appendall(uri, has_journal ? "?vfs=unix-none" : "?immutable=1");
    char *name = sqlite3_str_finish(uri);
    const bool opened =
        sqlite3_open_v2(name, db, SQLITE_OPEN_NOMUTEX | SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, NULL) == SQLITE_OK;
    sqlite3_free(name);
    if (!opened)
        return false;
    sqlite3_db_config(*db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    /* This keeps the journal's index in memory instead of in a shared file. */
    return database_run(*db, "PRAGMA locking_mode = EXCLUSIVE");
}

static bool connect_to(const char *path, enum database_access how, const char *vfs, sqlite3 **db)
{
    if (how == DATABASE_READ_WITHOUT_LOCKS || (how == DATABASE_READ && would_make_foreign_files(path)))
        return connect_without_locks(path, db);
    const int flags = how == DATABASE_WRITE ? SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE : SQLITE_OPEN_READONLY;
    /* The journal's files stay after the last close, since a reader who may not write here needs them. */
    int persist = 1;
    return sqlite3_open_v2(path, db, SQLITE_OPEN_NOMUTEX | flags, vfs) == SQLITE_OK &&
           sqlite3_file_control(*db, "main", SQLITE_FCNTL_PERSIST_WAL, &persist) == SQLITE_OK &&
           sqlite3_busy_timeout(*db, how == DATABASE_READ_AT_ONCE ? 100 : 2 * SECOND_MS) == SQLITE_OK;
}

/* A reader that may not write cannot rebuild the journal's index, and SQLite does not wait for one that is about to. */
static int64_t await_format(sqlite3 *db)
{
    enum { TRIES = 100, PAUSE_MS = 10 };
    int64_t format = database_format(db);
    for (int tries = 1; tries < TRIES && sqlite3_extended_errcode(db) == SQLITE_READONLY_RECOVERY; tries++) {
        sqlite3_sleep(PAUSE_MS);
        format = database_format(db);
    }
    return format;
}

static enum database_outcome open_file(const char *path, enum database_access how, const char *vfs, sqlite3 **db,
                                       struct error *error)
{
    const bool writing = how == DATABASE_WRITE;
    if (!writing && access(path, R_OK) != 0) {
        const bool absent = errno == ENOENT;
        if (errno == EACCES)
            error_set(error, "%s: %s; the service's history is for members of the group promos", path, strerror(errno));
        else
            error_set(error, "%s: there is no history here yet; is --state right?", path);
        return absent ? DATABASE_ABSENT : DATABASE_UNAVAILABLE;
    }
    int64_t format = -1;
    if (connect_to(path, how, vfs, db)) {
        format = await_format(*db);
        /* Only a flipped bit makes it negative; creating the tables again then fails, and so tells of the damage. */
        format = format < 0 && sqlite3_errcode(*db) == SQLITE_OK ? 0 : format;
    }
    /* The wait for a lock may end with a new file in its place, whose journal does not fit the old one. */
    if (*db && database_has_moved(*db)) {
        sqlite3_db_config(*db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
        error_set(error, "%s: %s", path, sqlite3_errstr(SQLITE_BUSY));
        return DATABASE_UNAVAILABLE;
    }
    if (format > DATABASE_FORMAT) {
        /* Closing would otherwise fold the journal into the file. */
        sqlite3_db_config(*db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
        error_set(error, "%s has format %d, newer than this program's %d; upgrade promos or use another --state", path,
                  (int)format, DATABASE_FORMAT);
        return DATABASE_NEWER;
    }
    if (format >= 0 && (writing ? prepare_for_writing(*db, format) : format > 0))
        return DATABASE_OPEN;
    error_set(error, "%s: %s", path, format == 0 && !writing ? "not a promos database" : sqlite3_errmsg(*db));
    if (format == 0 && !writing &&
        database_integer(database_query(*db, "SELECT count(*) FROM sqlite_schema", ""), 1) == 0)
        return DATABASE_ABSENT; /* its tables were never made */
    return database_is_damaged(*db) ? DATABASE_DAMAGED : DATABASE_UNAVAILABLE;
}

enum database_outcome database_open(const char *folder, bool writing, sqlite3 **db, struct error *error)
{
    return database_open_as(folder, writing ? DATABASE_WRITE : DATABASE_READ, db, error);
}

char *database_path(const char *folder)
{
    return allocate_text("%s%s/promos.db", *folder == '/' ? "" : "./", folder);
}

static enum database_outcome open_in(const char *folder, enum database_access how, const char *vfs, sqlite3 **db,
                                     struct error *error)
{
    char *path = database_path(folder);
    *db = NULL;
    const enum database_outcome outcome = open_file(path, how, vfs, db, error);
    if (outcome != DATABASE_OPEN) {
        sqlite3_close(*db);
        *db = NULL;
    }
    free(path);
    return outcome;
}

enum database_outcome database_open_as(const char *folder, enum database_access how, sqlite3 **db, struct error *error)
{
    return open_in(folder, how, NULL, db, error);
}

enum database_outcome database_open_through(const char *folder, const char *vfs, sqlite3 **db, struct error *error)
{
    return open_in(folder, DATABASE_WRITE, vfs, db, error);
}

bool database_has_moved(sqlite3 *db)
{
    int moved = 0;
    const char *path = sqlite3_db_filename(db, "main");
    if (path && *path)
        sqlite3_file_control(db, "main", SQLITE_FCNTL_HAS_MOVED, &moved);
    return moved;
}

int64_t database_point(sqlite3 *db, const char *name)
{
    if (!database_finish(database_query(db, "INSERT OR IGNORE INTO point(name) VALUES (?)", "s", name)))
        return 0;
    return database_integer(database_query(db, "SELECT id FROM point WHERE name = ?", "s", name), 0);
}
