#include "db/disk.h"

#include "core/clock.h"
#include "core/file.h"
#include "core/text.h"
#include "db/history/prune.h"
#include "db/schema.h"
#include "db/sqlite/page_size.h"
#include "db/sqlite/wal_index.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CHECKPOINT_BYTES = 1400 * 1000, JOURNAL_BYTES_MOST = 1800 * 1000, FRAME_HEADER_BYTES = 24 };

static void disconnect(struct disk *disk)
{
    writer_close(&disk->writer);
    sqlite3_close(disk->db);
    disk->db = NULL;
    disk->journal_pages = 0;
    retained_row_free(&disk->retained);
}

static struct events *notes(struct disk *disk)
{
    disk->notes.now_s = clock_wall_ms() / SECOND_MS;
    return &disk->notes;
}

void disk_set_aside(struct disk *disk, const char *cause)
{
    static const char *const parts[] = {"-shm", "-wal", ""};
    struct error why;
    error_set(&why, "%s", cause); /* it may belong to the connection */
    if (disk->db)
        sqlite3_db_config(disk->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    disconnect(disk);
    const int64_t stamp = clock_wall_ms();
    bool moved = false;
    for (size_t i = 0; i < COUNT(parts); i++) {
        char *from = allocate_text("%s/promos.db%s", disk->folder, parts[i]);
        char *to = allocate_text("%s/promos.db.damaged-%" PRId64 "%s", disk->folder, stamp, parts[i]);
        moved = rename(from, to) == 0;
        free(from);
        free(to);
    }
    disk->set_aside += moved;
    if (moved)
        event_log(notes(disk), EVENT_CONFIG, POINT_NONE, "",
                  "the database is damaged and was set aside as promos.db.damaged-%" PRId64 ": %s", stamp, why.text);
    disk->row_due = disk->newest.text != NULL;
}

static int note_journal_pages(void *disk, sqlite3 *db, const char *name, int pages)
{
    (void)db, (void)name;
    ((struct disk *)disk)->journal_pages = pages;
    return SQLITE_OK;
}

static int64_t time_of(const struct disk *disk, const struct batch *batch)
{
    return batch->count ? batch->records[batch->count - 1].time_ms / SECOND_MS : disk->pruned_s;
}

static bool is_pruning_due(const struct disk *disk, const struct batch *batch)
{
    return time_of(disk, batch) / 3600 != disk->pruned_s / 3600;
}

/* Right before a write, which then starts the journal afresh. A reader that came between would rebuild the journal's
 * index, and that forgets a checkpoint. Just before the hourly pruning, no page that it has freed is still unused. */
static void checkpoint_if_due(const struct disk *disk, const struct batch *batch)
{
    const int64_t page_size = database_integer(database_query(disk->db, "PRAGMA page_size", ""), 0);
    const int64_t bytes = disk->journal_pages * (page_size + FRAME_HEADER_BYTES);
    if (bytes >= (is_pruning_due(disk, batch) ? CHECKPOINT_BYTES : JOURNAL_BYTES_MOST))
        sqlite3_wal_checkpoint(disk->db, NULL);
}

static enum database_outcome connect(struct disk *disk, struct error *error)
{
    const char *vfs = wal_index_vfs(disk->wal_index);
    enum database_outcome outcome = database_open_through(disk->folder, vfs, &disk->db, error);
    if (outcome == DATABASE_DAMAGED) {
        disk_set_aside(disk, error->text);
        outcome = database_open_through(disk->folder, vfs, &disk->db, error);
    }
    if (outcome != DATABASE_OPEN)
        return outcome;
    if (disk->simulation)
        database_run(disk->db, "PRAGMA synchronous = OFF");
    else
        sqlite3_wal_hook(disk->db, note_journal_pages, disk);
    /* While this finds no room or a lock, the rows are written as the old format has them. */
    (void)schema_upgrade(disk->db);
    return outcome;
}

void disk_init(struct disk *disk, const char *folder, bool simulation)
{
    disk->folder = duplicate(folder);
    disk->simulation = simulation;
    disk->row_crc = NO_ROW;
    disk->replaced_file = -1;
    disk->wal_index = simulation ? NULL : wal_index_create();
}

void disk_connect(struct disk *disk)
{
    struct error ignored;
    (void)connect(disk, &ignored);
}

void disk_update_page_size(struct disk *disk, double max_size)
{
    struct error error;
    if (!page_size_update(disk->folder, prune_room(max_size), &disk->replaced_file, &error))
        event_log(notes(disk), EVENT_SYSTEM, POINT_NONE, "",
                  "promos.db keeps its large pages, which wear the disk more, until a later start: %s", error.text);
}

bool disk_open(struct disk *disk, const char *folder, bool simulation, struct error *error)
{
    disk_init(disk, folder, simulation);
    return connect(disk, error) != DATABASE_NEWER;
}

void disk_close(struct disk *disk)
{
    disconnect(disk);
    wal_index_free(disk->wal_index);
    if (disk->replaced_file >= 0)
        close(disk->replaced_file);
    revision_free(&disk->newest);
    free(disk->folder);
}

/* A reader that never lets go makes the journal grow without end. Past the size limit, samples give way. */
static bool journal_is_overgrown(const struct disk *disk)
{
    char *path = allocate_text("%s/promos.db-wal", disk->folder);
    struct stat about;
    const bool overgrown = !disk->simulation && disk->settings.max_size > 0 && stat(path, &about) == 0 &&
                           (double)about.st_size > disk->settings.max_size * 1e6;
    free(path);
    return overgrown && sqlite3_wal_checkpoint_v2(disk->db, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL) != SQLITE_OK;
}

static bool write_rows(struct disk *disk, const struct batch *batch)
{
    sqlite3 *db = disk->db;
    for (size_t i = 0; i < batch->revision_count; i++)
        if (!revision_insert(db, &batch->revisions[i]))
            return false;
    if (disk->row_due && !batch->revision_count && !revision_insert(db, &disk->newest))
        return false;
    for (size_t i = 0; i < batch->events.count; i++)
        if (!writer_add_event(&disk->writer, &batch->events.item[i]))
            return false;
    for (size_t i = 0; i < batch->decision_count; i++)
        if (!decisions_insert(db, &batch->decisions[i]))
            return false;
    if (!cursors_write(db, &batch->cursors))
        return false;
    /* What people change has an event, and is kept in plain text. */
    if (batch->retained && !retained_row_write(&disk->retained, db, batch->retained, batch->events.count > 0))
        return false;
    return journal_is_overgrown(disk) || writer_add_records(&disk->writer, batch->records, batch->count);
}

static bool prune(struct disk *disk, const struct batch *batch)
{
    if (disk->settings.max_size <= 0)
        return true;
    const int64_t now_s = time_of(disk, batch);
    const bool due = is_pruning_due(disk, batch);
    disk->pruned_s = now_s;
    if (due)
        disk->pruned_by = disk->settings;
    return (!due || prune_by_age(disk->db, &disk->settings, now_s, !disk->simulation)) &&
           prune_by_size(disk->db, &disk->settings);
}

static bool has_new_limits(const struct disk *disk)
{
    const struct history_settings *now = &disk->settings, *before = &disk->pruned_by;
    for (int i = 0; i < BANKS; i++)
        if (now->banks[i].keep_ms != before->banks[i].keep_ms)
            return true;
    return now->keep_changes_ms != before->keep_changes_ms || now->keep_events_ms != before->keep_events_ms ||
           !is_same(now->max_size, before->max_size);
}

static void shrink_if_due(const struct disk *disk)
{
    const bool due = disk->settings.max_size > 0 && prune_is_oversized(disk->db, &disk->settings);
    wal_index_keep_shared(disk->wal_index, due);
    if (due)
        prune_shrink(disk->db);
    wal_index_keep_shared(disk->wal_index, false);
}

static bool transact(struct disk *disk, struct batch *batch, struct error *error)
{
    if (!disk->db && connect(disk, error) != DATABASE_OPEN)
        return false;
    sqlite3 *db = disk->db;
    /* A rebuilt index of an empty journal looks the same whatever others have changed, so the cache may be old. */
    if (disk->wal_index)
        sqlite3_db_release_memory(db);
    /* New limits may take minutes of pruning. */
    wal_index_keep_shared(disk->wal_index, has_new_limits(disk));
    if (database_format(db) == 1 && schema_upgrade(db))
        writer_close(&disk->writer);
    checkpoint_if_due(disk, batch);
    if ((disk->writer.db || writer_open(&disk->writer, db)) && database_run(db, "BEGIN IMMEDIATE") &&
        write_rows(disk, batch) && prune(disk, batch) && database_run(db, "COMMIT")) {
        if (batch->retained)
            disk->row_crc = disk->retained.crc;
        batch_empty(batch);
        disk->row_due = false;
        shrink_if_due(disk);
        return true;
    }
    error_set(error, "cannot write promos.db: %s", sqlite3_errmsg(db));
    if (database_is_damaged(db))
        disk_set_aside(disk, sqlite3_errmsg(db));
    else
        disconnect(disk);
    return false;
}

void disk_write_backup(struct disk *disk, const struct batch *batch)
{
    struct error ignored;
    const struct revision *newest = batch->revision_count ? &batch->revisions[batch->revision_count - 1] : NULL;
    if (!newest || newest->id == disk->newest.id || !backup_write(disk->folder, newest, &ignored))
        return;
    revision_free(&disk->newest);
    disk->newest = revision_copy(newest);
}

/* A plant's text may hold passwords. A removal that is lost only makes the next start switch off what is off. */
bool disk_write_driven(const struct disk *disk, const char *text)
{
    struct error ignored;
    char *path = allocate_text("%s/driven-outputs", disk->folder);
    const bool done = *text ? file_replace_private(path, text, &ignored) : unlink(path) == 0 || access(path, F_OK) != 0;
    free(path);
    return done;
}

bool disk_write(struct disk *disk, struct batch *batch, struct error *error)
{
    if (batch->revision_count) {
        revision_free(&disk->newest);
        disk->newest = revision_copy(&batch->revisions[batch->revision_count - 1]);
        disk->backup_due = !disk->simulation;
    }
    const int set_aside_before = disk->set_aside;
    /* After damage, the same batch goes straight into the new database. */
    const bool written =
        transact(disk, batch, error) || (disk->set_aside > set_aside_before && transact(disk, batch, error));
    struct error trouble;
    if (disk->backup_due && (disk->backup_due = !backup_write(disk->folder, &disk->newest, &trouble)) && written)
        *error = trouble;
    return written && !disk->backup_due;
}

static void verify_row(struct disk *disk)
{
    struct revision stored;
    if (database_has_moved(disk->db)) {
        event_log(notes(disk), EVENT_CONFIG, POINT_NONE, "", "promos.db was removed or replaced; opening it anew");
        sqlite3_db_config(disk->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
        disconnect(disk);
        disk->row_due = true;
        return;
    }
    /* Otherwise the cache would vouch for a file that has changed under it. */
    sqlite3_db_release_memory(disk->db);
    const bool found = revision_read(disk->db, INT64_MAX, &stored);
    if (!found && database_is_damaged(disk->db)) {
        disk_set_aside(disk, sqlite3_errmsg(disk->db));
    } else if (found ? !revision_is_sound(&stored) || stored.crc != disk->newest.crc
                     : sqlite3_errcode(disk->db) == SQLITE_OK) {
        event_log(notes(disk), EVENT_CONFIG, POINT_NONE, "",
                  "the stored configuration is damaged (CRC); restored from the running one");
        text_format(disk->newest.reason, sizeof disk->newest.reason, "restored: revision %" PRId64 " was damaged",
                    disk->newest.id);
        disk->newest.id = (stored.id > disk->newest.id ? stored.id : disk->newest.id) + 1;
        disk->row_due = disk->backup_due = true;
    }
    revision_free(&stored);
}

bool disk_verify(struct disk *disk)
{
    struct revision backup;
    if (!revision_is_sound(&disk->newest))
        return false;
    if (!disk->backup_due) {
        disk->backup_due = backup_read(disk->folder, &backup) != BACKUP_SOUND || backup.crc != disk->newest.crc;
        if (disk->backup_due)
            event_log(notes(disk), EVENT_CONFIG, POINT_NONE, "",
                      "config.backup is damaged or missing; restored from the running configuration");
        revision_free(&backup);
    }
    if (disk->db && !disk->row_due)
        verify_row(disk);
    return disk->row_due || disk->backup_due;
}

bool disk_has_outside_reader(struct disk *disk)
{
    int reading = 0;
    if (disk->db)
        sqlite3_file_control(disk->db, "main", SQLITE_FCNTL_EXTERNAL_READER, &reading);
    return reading != 0;
}
