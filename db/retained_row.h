/* The retained values in the database: a row with their text, and a small one with what has changed since. */
#pragma once

#include "db/database.h"

/* What a connection has written. Start from zeros. */
struct retained_row {
    char *text;   /* of the whole row */
    uint32_t crc; /* of the newest values */
    int differences;
};

/* Within the caller's transaction; if that fails, free the row. With `whole`, it writes no mere difference. */
bool retained_row_write(struct retained_row *row, sqlite3 *db, const char *text, bool whole);
void retained_row_free(struct retained_row *row);

/* Gives SQLITE_ROW and the text, SQLITE_DONE if there is none, SQLITE_MISMATCH if it fails its CRC, or another error.
 */
int retained_row_read(sqlite3 *db, char **text);
