/* Copies a sorted log into a state folder, around what its controller has recorded. */
#include "ui/import/import.h"

#include "core/file.h"
#include "core/text.h"
#include "db/import/imported.h"
#include "regulator/config/choose.h"
#include "regulator/daemon/front_ends/socket.h"
#include "ui/history/archive.h"
#include "ui/import/steps.h"

#include <fcntl.h>
#include <inttypes.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/statvfs.h>
#include <unistd.h>

enum { WINDOW = 512, RECORDED_AT_ONCE_S = 7 * DAY_S, READING_BYTES = 32, CONTROLLER_ROOM_MB = 50 };

struct target {
    struct importer importer;
    int lock;
};

/* One column on its way. */
struct copy {
    struct import_column *column;
    struct importer *importer;
    int64_t point;
    int64_t times_s[WINDOW];
    double values[WINDOW];
    size_t count, next;
    int64_t recorded_from_s, recorded_to_s; /* the controller's whole history */
    struct trace recorded;                  /* some days of it */
    int64_t loaded_to_s;
    size_t recorded_at;
};

static bool controller_runs(const void *folder)
{
    struct error ignored;
    const int socket = socket_connect(folder, &ignored);
    if (socket >= 0)
        close(socket);
    return socket >= 0;
}

static bool target_open(struct target *target, const char *folder, struct error *error)
{
    *target = (struct target){.importer = {.must_share = controller_runs, .context = folder}, .lock = -1};
    archive_ask_for_flush(folder);
    if (!file_make_folder(folder, error) || database_open(folder, true, &target->importer.db, error) != DATABASE_OPEN)
        return false;
    sqlite3_busy_timeout(target->importer.db, 10 * SECOND_MS);
    /* Not the folder's lock, which would keep a controller from starting. */
    target->lock = open(sqlite3_db_filename(target->importer.db, "main"), O_RDONLY | O_CLOEXEC);
    return flock(target->lock, LOCK_EX | LOCK_NB) == 0 || FAIL(error, "%s: another import is at work here", folder);
}

static void target_close(struct target *target)
{
    sqlite3_close(target->importer.db);
    /* Only now, since closing any descriptor of the file drops SQLite's locks. */
    if (target->lock >= 0)
        close(target->lock);
}

static bool target_fail(struct target *target, const char *folder, struct error *error)
{
    error_set(error, "cannot write %s/promos.db: %s", folder, sqlite3_errmsg(target->importer.db));
    importer_abandon(&target->importer);
    return false;
}

static bool load_recorded(struct copy *copy, int64_t time_s)
{
    struct trace uptime = {0};
    struct error error;
    trace_free(&copy->recorded);
    copy->recorded_at = 0;
    copy->loaded_to_s = time_s + RECORDED_AT_ONCE_S;
    /* No row covers more than a day. */
    const int64_t from_s = time_s - DAY_S, to_s = copy->loaded_to_s + 2 * (int64_t)DAY_S;
    const bool loaded =
        to_s < copy->recorded_from_s || from_s > copy->recorded_to_s ||
        trace_load_recorded(&copy->recorded, copy->importer->db, copy->column->point, from_s, to_s, &uptime, &error);
    trace_free(&uptime);
    return loaded;
}

/* The controller's first stretch that is not over at that time, or NULL. */
static const struct stretch *next_recorded(struct copy *copy, int64_t time_s)
{
    for (; copy->recorded_at < copy->recorded.count; copy->recorded_at++) {
        const struct stretch *item = &copy->recorded.items[copy->recorded_at];
        if (item->until_s > time_s || item->from_s >= time_s)
            return item;
    }
    return NULL;
}

static bool copy_next(struct copy *copy)
{
    struct import_column *column = copy->column;
    const size_t index = copy->next++;
    const int64_t time_s = copy->times_s[index];
    if (import_is_spike(copy->values, copy->count, index))
        copy->values[index] = BAD;
    int64_t span_s = steps_span_s(copy->times_s, copy->count, index, column->binary);
    column->gaps += index + 1 < copy->count && time_s + span_s < copy->times_s[index + 1];
    if (time_s >= copy->loaded_to_s && !load_recorded(copy, time_s))
        return false;
    const struct stretch *recorded = next_recorded(copy, time_s);
    if (recorded && recorded->from_s <= time_s) {
        column->recorded++;
        return true;
    }
    if (recorded && recorded->from_s < time_s + span_s)
        span_s = recorded->from_s - time_s;
    const enum import_outcome outcome = importer_add(copy->importer, copy->point, time_s, span_s, copy->values[index]);
    column->added += outcome == IMPORT_ADDED;
    column->bad += outcome == IMPORT_ADDED && isnan(copy->values[index]);
    column->present += outcome == IMPORT_PRESENT;
    column->differing += outcome == IMPORT_DIFFERS;
    return outcome != IMPORT_FAILED;
}

/* Copies the readings whose neighbours are known, and keeps those that the rest will need. */
static bool make_room(struct copy *copy)
{
    while (copy->next + STEPS_SIDE + 2 < copy->count)
        if (!copy_next(copy))
            return false;
    const size_t dropped = copy->next - STEPS_SIDE;
    copy->count -= dropped;
    copy->next -= dropped;
    memmove(copy->times_s, copy->times_s + dropped, copy->count * sizeof *copy->times_s);
    memmove(copy->values, copy->values + dropped, copy->count * sizeof *copy->values);
    return true;
}

static bool copy_column(struct import *import, size_t place, struct importer *importer)
{
    struct import_column *column = &import->columns[place];
    struct copy copy = {.column = column, .importer = importer};
    history_recorded_span(importer->db, &copy.recorded_from_s, &copy.recorded_to_s);
    sqlite3_stmt *rows = database_query(
        import->sorted, "SELECT time, value, zeros FROM reading WHERE place = ? ORDER BY time", "i", (int64_t)place);
    double last_good = NAN;
    bool done = true;
    int status = SQLITE_DONE;
    while (done && (status = sqlite3_step(rows)) == SQLITE_ROW) {
        const double value = database_real(rows, 1);
        const bool fault = import_is_fault(import, column, value, (enum zeros)sqlite3_column_int(rows, 2), last_good);
        last_good = fault ? last_good : value;
        column->last_s = sqlite3_column_int64(rows, 0);
        if (!copy.count) {
            column->first_s = column->last_s;
            copy.point = importer_point(importer, column->point);
        }
        copy.times_s[copy.count] = column->last_s;
        copy.values[copy.count++] = fault ? BAD : value;
        done = copy.point && (copy.count < WINDOW || make_room(&copy));
    }
    sqlite3_finalize(rows);
    while (done && copy.next < copy.count)
        done = copy_next(&copy);
    trace_free(&copy.recorded);
    return done && status == SQLITE_DONE;
}

/* The commands that read a history take names, loops and the time zone from it. A controller's own is left alone. */
static bool store_plant(struct import *import, sqlite3 *db, const char *folder)
{
    struct revision newest, backup, revision = config_of_import(import->plant->document.text);
    const bool has_controller = backup_read(folder, &backup) != BACKUP_ABSENT || controller_runs(folder);
    const bool found = revision_read(db, INT64_MAX, &newest);
    import->plant_stored = !has_controller && (!found || (config_is_of_import(&newest) && newest.crc != revision.crc));
    const bool done = !import->plant_stored || revision_insert(db, &revision);
    revision_free(&newest);
    revision_free(&backup);
    revision_free(&revision);
    return done;
}

/* A disk that an import has filled would lose the controller's records. */
static bool has_room(const struct import *import, const char *folder, struct error *error)
{
    struct statvfs disk;
    /* The folder is made only once there is room. */
    char *copy = duplicate(folder), *existing = copy;
    while (access(existing, F_OK) != 0 && strcmp(existing, ".") != 0 && strcmp(existing, "/") != 0)
        existing = dirname(existing);
    const bool known = statvfs(existing, &disk) == 0;
    free(copy);
    if (!known)
        return true;
    const double free_mb = (double)disk.f_bavail * (double)disk.f_frsize / 1e6;
    const double needed_mb = (double)import->readings * READING_BYTES / 1e6 + CONTROLLER_ROOM_MB;
    return free_mb >= needed_mb ||
           FAIL(error, "%s: the disk has %.0f MB free, and this needs %.0f MB with room for the controller", folder,
                free_mb, needed_mb);
}

bool import_store(struct import *import, const char *folder, struct error *error)
{
    struct target target;
    struct importer *importer = &target.importer;
    if (!has_room(import, folder, error))
        return false;
    bool done = target_open(&target, folder, error);
    if (done) {
        done = importer_begin(importer, import->problems.file, clock_wall_ms() / SECOND_MS);
        for (size_t place = 0; done && place < import->column_count; place++)
            done = copy_column(import, place, importer);
        done = (done && store_plant(import, importer->db, folder) && importer_finish(importer)) ||
               target_fail(&target, folder, error);
    }
    import->id = importer->rows ? importer->id : 0;
    target_close(&target);
    return done;
}

bool import_remove(const char *folder, int64_t id, int64_t *readings, struct error *error)
{
    struct target target;
    sqlite3 *db;
    if (database_open(folder, false, &db, error) != DATABASE_OPEN)
        return false;
    sqlite3_close(db);
    const bool done = target_open(&target, folder, error) &&
                      (importer_remove(&target.importer, id) || target_fail(&target, folder, error));
    *readings = target.importer.rows;
    target_close(&target);
    return done && (*readings || FAIL(error, "%s has no import %" PRId64, folder, id));
}
