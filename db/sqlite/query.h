/* A few conveniences over SQLite. */
#pragma once

#include "core/base.h"

#include <sqlite3.h>

/* Values are stored in millionths, which take less room than reals. */
#define STORED_PER_UNIT 1e6

/* Prepares a statement and binds its parameters: in `types`, i is an int64_t, d a double and s a string.
 * Returns NULL on failure, which every other function here and sqlite3_step then treat as one. */
sqlite3_stmt *database_query(sqlite3 *db, const char *sql, const char *types, ...);

/* These use up a statement. The second gives its first column, or `otherwise` for no row or a NULL. */
bool database_finish(sqlite3_stmt *statement);
int64_t database_integer(sqlite3_stmt *statement, int64_t otherwise);

bool database_run(sqlite3 *db, const char *sql);

/* NULL comes back as "" and as NaN. */
const char *database_text(sqlite3_stmt *statement, int column);
double database_real(sqlite3_stmt *statement, int column);

/* Some tables are made only when they are first needed. */
bool database_has_table(sqlite3 *db, const char *name);

/* Any format from 1 on opens. -1 if it cannot be read. */
int64_t database_format(sqlite3 *db);
