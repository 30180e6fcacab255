#include "db/revision.h"

#include "core/file.h"
#include "core/json.h"
#include "core/text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

enum { BACKUP_LIMIT = 16 * 1024 * 1024 };

uint32_t text_crc(const char *text)
{
    return (uint32_t)crc32_z(0, (const Bytef *)text, strlen(text));
}

void revision_set_texts(struct revision *revision, const char *text, const char *source)
{
    revision->text = duplicate(text);
    revision->source = duplicate(source);
    revision->crc = text_crc(text);
    revision->source_crc = text_crc(source);
}

bool revision_is_sound(const struct revision *revision)
{
    return revision->text && text_crc(revision->text) == revision->crc &&
           text_crc(revision->source) == revision->source_crc;
}

struct revision revision_copy(const struct revision *revision)
{
    struct revision copy = *revision;
    copy.text = duplicate(revision->text);
    copy.source = duplicate(revision->source);
    return copy;
}

void revision_free(struct revision *revision)
{
    free(revision->text);
    free(revision->source);
    revision->text = revision->source = NULL;
    revision->id = 0;
}

bool revision_insert(sqlite3 *db, const struct revision *revision)
{
    return database_finish(database_query(
        db,
        "INSERT INTO config_revision VALUES (max(?1, (SELECT coalesce(max(id), 0) + 1 FROM config_revision)),"
        " ?2, ?3, ?4, ?5, ?6, nullif(?7, ?5), ?8, ?9)",
        "iisssisii", revision->id, revision->time_s, revision->author, revision->reason, revision->text,
        (int64_t)revision->crc, revision->source, (int64_t)revision->source_crc, (int64_t)revision->file_crc));
}

bool revision_read(sqlite3 *db, int64_t newest_id, struct revision *revision)
{
    sqlite3_stmt *row =
        database_query(db,
                       "SELECT id, time, author, reason, text, crc, coalesce(source, text), source_crc, file_crc"
                       " FROM config_revision WHERE id <= ? ORDER BY id DESC LIMIT 1",
                       "i", newest_id);
    const bool found = sqlite3_step(row) == SQLITE_ROW;
    *revision = (struct revision){0};
    if (found) {
        *revision = (struct revision){.id = sqlite3_column_int64(row, 0),
                                      .time_s = sqlite3_column_int64(row, 1),
                                      .text = duplicate(database_text(row, 4)),
                                      .crc = (uint32_t)sqlite3_column_int64(row, 5),
                                      .source = duplicate(database_text(row, 6)),
                                      .source_crc = (uint32_t)sqlite3_column_int64(row, 7),
                                      .file_crc = (uint32_t)sqlite3_column_int64(row, 8)};
        text_copy(revision->author, sizeof revision->author, database_text(row, 2));
        text_copy(revision->reason, sizeof revision->reason, database_text(row, 3));
    }
    sqlite3_finalize(row);
    return found;
}

bool revision_fetch(const char *folder, int64_t id, struct revision *revision, struct error *error)
{
    sqlite3 *db;
    if (database_open(folder, false, &db, error) != DATABASE_OPEN)
        return false;
    const bool found = revision_read(db, id, revision) && revision->id == id;
    sqlite3_close(db);
    if (found && revision_is_sound(revision))
        return true;
    revision_free(revision);
    return FAIL(error,
                found ? "revision %" PRId64 " is damaged (CRC)"
                      : "there is no revision %" PRId64 "; see \"promos config log\"",
                id);
}

/* The file is one line with the CRC-32 of all that follows, and then JSON. */
static char *seal(const char *json)
{
    return allocate_text("promos configuration backup 1 %08" PRIX32 "\n%s", text_crc(json), json);
}

bool backup_write(const char *folder, const struct revision *revision, struct error *error)
{
    cJSON *object = cJSON_CreateObject();
    cJSON_AddNumberToObject(object, "id", (double)revision->id);
    cJSON_AddNumberToObject(object, "time", (double)revision->time_s);
    cJSON_AddStringToObject(object, "author", revision->author);
    cJSON_AddStringToObject(object, "reason", revision->reason);
    cJSON_AddNumberToObject(object, "file_crc", revision->file_crc);
    cJSON_AddStringToObject(object, "text", revision->text);
    cJSON_AddStringToObject(object, "source", revision->source);
    char *json = cJSON_Print(object), *sealed = seal(json), *path = allocate_text("%s/config.backup", folder);
    const bool written = file_replace(path, sealed, strlen(sealed), error);
    free(path);
    free(sealed);
    free(json);
    cJSON_Delete(object);
    return written;
}

static bool unseal(const char *bytes, size_t size, struct revision *revision)
{
    const char *json = bytes + strcspn(bytes, "\n");
    json += *json != '\0';
    char *expected = seal(json);
    cJSON *object = strlen(expected) == size && !strcmp(expected, bytes) ? cJSON_Parse(json) : NULL;
    free(expected);
    if (!object)
        return false;
    *revision = (struct revision){.id = json_integer(object, "id", 1),
                                  .time_s = json_integer(object, "time", 0),
                                  .file_crc = (uint32_t)json_integer(object, "file_crc", 0)};
    text_copy(revision->author, sizeof revision->author, json_text(object, "author"));
    text_copy(revision->reason, sizeof revision->reason, json_text(object, "reason"));
    revision_set_texts(revision, json_text(object, "text"), json_text(object, "source"));
    cJSON_Delete(object);
    return true;
}

enum backup_state backup_read(const char *folder, struct revision *revision)
{
    char *path = allocate_text("%s/config.backup", folder);
    struct error error;
    size_t size;
    char *bytes = file_read(path, BACKUP_LIMIT, &size, &error);
    *revision = (struct revision){0};
    const enum backup_state state = bytes && unseal(bytes, size, revision) ? BACKUP_SOUND
                                    : access(path, F_OK)                   ? BACKUP_ABSENT
                                                                           : BACKUP_DAMAGED;
    free(bytes);
    free(path);
    return state;
}

static void recover_row(sqlite3 *db, bool (*usable)(const char *text), struct revision *revision,
                        struct recovery *recovery)
{
    struct revision row;
    for (int64_t id = INT64_MAX; id > 0 && revision_read(db, id, &row);) {
        const bool newest = id == INT64_MAX;
        recovery->newest_id = newest ? row.id : recovery->newest_id;
        if (revision_is_sound(&row) && (!usable || usable(row.text))) {
            *revision = row;
            return;
        }
        recovery->damaged_id = newest ? row.id : recovery->damaged_id;
        id = row.id > 0 ? row.id - 1 : 0;
        revision_free(&row);
    }
}

bool revision_recover(const char *folder, bool (*usable)(const char *text), struct revision *revision,
                      struct recovery *recovery)
{
    struct error error;
    struct revision backup;
    sqlite3 *db;
    *revision = (struct revision){0};
    *recovery = (struct recovery){.backup = backup_read(folder, &backup)};
    if (database_open(folder, false, &db, &error) == DATABASE_OPEN)
        recover_row(db, usable, revision, recovery);
    sqlite3_close(db);
    if (backup.id > recovery->newest_id)
        recovery->newest_id = backup.id;
    /* The second copy is newer when the last row is damaged, or never reached a failing database. */
    recovery->from_backup = backup.text && backup.id > revision->id && (!usable || usable(backup.text));
    revision_free(recovery->from_backup ? revision : &backup);
    if (recovery->from_backup)
        *revision = backup;
    return revision->text != NULL;
}
