#include "db/decisions.h"

#include <stdlib.h>
#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

/* Only whole parts are indexed, so that the others cost one page a write. They go with the whole one before them,
 * or, having lost that, with the oldest. */
static const char table[] =
    "CREATE TABLE decision(id INTEGER PRIMARY KEY, time INTEGER NOT NULL, whole INTEGER NOT NULL,"
    " size INTEGER NOT NULL, packed BLOB NOT NULL);"
    "CREATE INDEX decision_by_time ON decision(time) WHERE whole;"
    "CREATE TRIGGER decision_pruned AFTER DELETE ON decision WHEN old.whole BEGIN"
    " DELETE FROM decision WHERE"
    "  id > coalesce((SELECT old.id FROM decision NOT INDEXED WHERE id < old.id AND whole), 0) AND"
    "  id < coalesce((SELECT id FROM decision NOT INDEXED WHERE id > old.id AND whole ORDER BY id LIMIT 1), 1 << 62);"
    " END";

/* A small window keeps the compressor's memory at about 50 kB. */
enum { WINDOW_BITS = 13, MEMORY_LEVEL = 5, EFFORT = 3 };

bool decisions_insert(sqlite3 *db, const struct decision_part *part)
{
    z_stream stream = {.next_in = (const Bytef *)part->text, .avail_in = (uInt)strlen(part->text)};
    if ((!database_has_table(db, "decision") && !database_run(db, table)) ||
        deflateInit2(&stream, EFFORT, Z_DEFLATED, WINDOW_BITS, MEMORY_LEVEL, Z_DEFAULT_STRATEGY) != Z_OK)
        return false;
    stream.avail_out = (uInt)deflateBound(&stream, stream.avail_in);
    Bytef *packed = stream.next_out = allocate(stream.avail_out, 1);
    deflate(&stream, Z_FINISH);
    sqlite3_stmt *insert = database_query(db, "INSERT INTO decision VALUES (NULL, ?, ?, ?, ?)", "iii", part->time_s,
                                          (int64_t)part->whole, (int64_t)stream.total_in);
    sqlite3_bind_blob(insert, 4, packed, (int)stream.total_out, free);
    deflateEnd(&stream);
    return database_finish(insert);
}

static char *unpack(sqlite3_stmt *row)
{
    uLongf size = (uLongf)sqlite3_column_int64(row, 1);
    if (size > DECISION_PART_LIMIT)
        return NULL;
    char *text = allocate(size + 1, 1);
    const Bytef *packed = sqlite3_column_blob(row, 2);
    if (uncompress((Bytef *)text, &size, packed, (uLong)sqlite3_column_bytes(row, 2)) == Z_OK)
        return text;
    free(text);
    return NULL;
}

bool decisions_read(sqlite3 *db, int64_t time_s, bool (*take)(void *context, char *text), void *context)
{
    if (!database_has_table(db, "decision"))
        return true;
    sqlite3_stmt *rows = database_query(db,
                                        "SELECT whole, size, packed FROM decision WHERE id >= (SELECT id FROM decision"
                                        " WHERE whole AND time <= ? ORDER BY time DESC, id DESC LIMIT 1) ORDER BY id",
                                        "i", time_s);
    bool sound = true, more = true;
    for (int wholes = 0; more && wholes < 2;) {
        const int status = sqlite3_step(rows);
        char *text = status == SQLITE_ROW ? unpack(rows) : NULL;
        sound = text || status == SQLITE_DONE;
        wholes += text && sqlite3_column_int(rows, 0);
        more = text && take(context, text);
        free(text);
    }
    sqlite3_finalize(rows);
    return sound;
}

int64_t decisions_first_s(sqlite3 *db)
{
    return database_has_table(db, "decision")
               ? database_integer(database_query(db, "SELECT min(time) FROM decision WHERE whole", ""), -1)
               : -1;
}
