#include "db/retained_row.h"

#include "db/revision.h"

#include <stdlib.h>
#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

/* A difference is the new text, deflated with the whole row as its dictionary. */
enum {
    DIFFERENCES_IN_A_ROW = 72, /* an hour's; they grow as more values move away */
    TEXT_LIMIT = 16 * 1024 * 1024,
    WINDOW_BITS = 14,
    MEMORY_LEVEL = 4,
};

static bool write_difference(sqlite3 *db, const char *basis, const char *text)
{
    z_stream stream = {.next_in = (const Bytef *)text, .avail_in = (uInt)strlen(text)};
    if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, -WINDOW_BITS, MEMORY_LEVEL, Z_DEFAULT_STRATEGY) !=
        Z_OK)
        return false;
    deflateSetDictionary(&stream, (const Bytef *)basis, (uInt)strlen(basis));
    stream.avail_out = (uInt)deflateBound(&stream, stream.avail_in);
    Bytef *packed = stream.next_out = allocate(stream.avail_out, 1);
    const bool deflated = deflate(&stream, Z_FINISH) == Z_STREAM_END;
    sqlite3_stmt *row = database_query(db, "REPLACE INTO retained_difference VALUES (1, ?, ?, ?)", "ii",
                                       (int64_t)text_crc(text), (int64_t)stream.total_in);
    sqlite3_bind_blob(row, 3, packed, (int)stream.total_out, free);
    deflateEnd(&stream);
    return database_finish(row) && deflated;
}

bool retained_row_write(struct retained_row *row, sqlite3 *db, const char *text, bool whole)
{
    const uint32_t crc = text_crc(text);
    if (row->text && crc == row->crc)
        return true;
    row->crc = crc;
    const bool has_differences = database_format(db) >= 2;
    if (row->text && has_differences && !whole && row->differences++ < DIFFERENCES_IN_A_ROW)
        return write_difference(db, row->text, text);
    free(row->text);
    row->text = duplicate(text);
    row->differences = 0;
    return database_finish(database_query(db, "REPLACE INTO retained VALUES (1, ?, ?)", "si", text, (int64_t)crc)) &&
           (!has_differences || database_run(db, "DELETE FROM retained_difference WHERE id = 1"));
}

void retained_row_free(struct retained_row *row)
{
    free(row->text);
    *row = (struct retained_row){0};
}

/* The caller checks the result by its CRC. */
static char *apply_difference(const char *basis, sqlite3_stmt *row)
{
    const int64_t size = sqlite3_column_int64(row, 3);
    z_stream stream = {.next_in = sqlite3_column_blob(row, 4)};
    if (size < 0 || size > TEXT_LIMIT || inflateInit2(&stream, -WINDOW_BITS) != Z_OK)
        return NULL;
    char *text = allocate((size_t)size + 1, 1);
    stream.avail_in = (uInt)sqlite3_column_bytes(row, 4);
    stream.next_out = (Bytef *)text;
    stream.avail_out = (uInt)size;
    inflateSetDictionary(&stream, (const Bytef *)basis, (uInt)strlen(basis));
    inflate(&stream, Z_FINISH);
    inflateEnd(&stream);
    return text;
}

static char *sound_text(sqlite3_stmt *row)
{
    const char *whole = database_text(row, 0);
    if (text_crc(whole) != sqlite3_column_int64(row, 1))
        return NULL;
    if (sqlite3_column_type(row, 2) == SQLITE_NULL)
        return duplicate(whole);
    char *text = apply_difference(whole, row);
    if (text && text_crc(text) == sqlite3_column_int64(row, 2))
        return text;
    free(text);
    return NULL;
}

int retained_row_read(sqlite3 *db, char **text)
{
    sqlite3_stmt *row = database_query(
        db,
        database_format(db) == 1
            ? "SELECT text, crc, NULL FROM retained"
            : "SELECT r.text, r.crc, d.crc, d.size, d.packed FROM retained r LEFT JOIN retained_difference d",
        "");
    const int status = sqlite3_step(row);
    *text = status == SQLITE_ROW ? sound_text(row) : NULL;
    sqlite3_finalize(row);
    return status == SQLITE_ROW && !*text ? SQLITE_MISMATCH : status;
}
