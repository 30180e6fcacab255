#include "db/sqlite/page_size.h"

#include "core/file.h"
#include "db/import/imported.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

enum { JOURNAL_MODE_PLACE = 18, SPARE_BYTES = 2 * 1000 * 1000 };

bool page_size_is_outdated(sqlite3 *db)
{
    return database_integer(database_query(db, "PRAGMA page_size", ""), 0) > DATABASE_PAGE_SIZE;
}

/* Locked from its first read, the connection has its journal's index to itself, and leaves none behind. */
static bool lock_and_empty_journal(sqlite3 *db, struct error *error)
{
    sqlite3_db_config(db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    sqlite3_busy_timeout(db, SECOND_MS); /* for a command that is just passing */
    if (!database_run(db, "PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = FULL; PRAGMA cache_size = -512;"
                          "PRAGMA journal_mode = WAL; BEGIN IMMEDIATE; COMMIT") ||
        sqlite3_wal_checkpoint_v2(db, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL) != SQLITE_OK)
        return FAIL(error, "%s", sqlite3_errmsg(db));
    /* Old pages that came back after a power cut would be applied to the new file. */
    const int journal = open(sqlite3_filename_wal(sqlite3_db_filename(db, "main")), O_RDONLY | O_CLOEXEC);
    const bool synced = journal >= 0 && fsync(journal) == 0;
    if (!synced)
        error_set(error, "%s", strerror(errno));
    if (journal >= 0)
        close(journal);
    return synced;
}

static bool has_room(const char *path, const struct stat *original, struct error *error)
{
    struct statvfs disk;
    /* At worst, a row takes just over half a page. */
    const double needed = 2 * (double)original->st_size + SPARE_BYTES;
    return (statvfs(path, &disk) == 0 && (double)disk.f_bavail * (double)disk.f_frsize >= needed) ||
           FAIL(error, "its copy needs %.0f MB free", ceil(needed / 1e6));
}

static bool write_copy(sqlite3 *db, const char *draft, const struct stat *original, struct error *error)
{
    static const char write_ahead[] = {2, 2}; /* the header's mark of that mode, which VACUUM leaves out */
    const int file = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (file < 0)
        return FAIL(error, "%s", strerror(errno));
    bool done = (database_run(db, "PRAGMA page_size = " DATABASE_PAGE_SIZE_TEXT) &&
                 database_finish(database_query(db, "VACUUM INTO ?", "s", draft))) ||
                FAIL(error, "%s", sqlite3_errmsg(db));
    if (done && (pwrite(file, write_ahead, sizeof write_ahead, JOURNAL_MODE_PLACE) != sizeof write_ahead ||
                 fchown(file, original->st_uid, original->st_gid) != 0 || fchmod(file, original->st_mode & 0777) != 0 ||
                 fsync(file) != 0))
        done = FAIL(error, "%s", strerror(errno));
    close(file);
    return done;
}

/* Old rows may fit small pages badly, and pruning would then take history that the original has room for. */
static bool is_within_limit(sqlite3 *db, const char *draft, int64_t room, struct error *error)
{
    struct stat copy;
    if (stat(draft, &copy) != 0)
        return FAIL(error, "%s", strerror(errno));
    return copy.st_size <= room + imported_bytes(db) || FAIL(error, "its copy would not fit max_size");
}

static void remove_draft(const char *draft)
{
    char *journal = allocate_text("%s-journal", draft);
    unlink(journal);
    unlink(draft);
    free(journal);
}

static bool replace(sqlite3 *db, int64_t room, struct error *error)
{
    struct stat original;
    const char *path = sqlite3_db_filename(db, "main");
    char *draft = allocate_text("%s.new", path);
    remove_draft(draft);
    const bool done = lock_and_empty_journal(db, error) &&
                      (stat(path, &original) == 0 || FAIL(error, "%s", strerror(errno))) &&
                      has_room(path, &original, error) && write_copy(db, draft, &original, error) &&
                      is_within_limit(db, draft, room, error) &&
                      ((rename(draft, path) == 0 && file_sync_folder_of(path)) || FAIL(error, "%s", strerror(errno)));
    if (!done)
        remove_draft(draft);
    free(draft);
    return done;
}

/* A program that opened the old file and has not read it yet would take the new file's journal for its own, and write
 * there. The file keeps a few bytes: beside an empty one, SQLite deletes the journal. */
static bool invalidate(int old_file)
{
    static const char no_header[16];
    struct stat about;
    return fstat(old_file, &about) == 0 && about.st_nlink == 0 &&
           pwrite(old_file, no_header, sizeof no_header, 0) == sizeof no_header &&
           ftruncate(old_file, sizeof no_header) == 0;
}

bool page_size_update(const char *folder, int64_t room, int *old_file, struct error *error)
{
    const struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    sqlite3 *db;
    char *path = database_path(folder);
    *old_file = open(path, O_RDWR | O_CLOEXEC);
    const bool done = sqlite3_open_v2(path, &db, SQLITE_OPEN_NOMUTEX | SQLITE_OPEN_READWRITE, NULL) == SQLITE_OK
                          ? replace(db, room, error)
                          : FAIL(error, "%s", sqlite3_errmsg(db));
    const bool invalidated = done && *old_file >= 0 && invalidate(*old_file);
    sqlite3_close(db);
    if (invalidated) {
        /* The header alone stops nobody once the journal has a first page of its own. */
        (void)fcntl(*old_file, F_OFD_SETLK, &whole);
    } else if (*old_file >= 0) {
        close(*old_file);
        *old_file = -1;
    }
    free(path);
    return done;
}
