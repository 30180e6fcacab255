/* The tables and views of promos.db, and the steps from each format to the next. */
#pragma once

#include "db/sqlite/query.h"

/* Makes the newest format in an empty database. */
bool schema_create(sqlite3 *db);

/* One small transaction, which rewrites no row. Only for the holder of the state folder's lock, since a controller of
 * an earlier release would take the change for damage. */
bool schema_upgrade(sqlite3 *db);

/* Makes the tables of imports if need be, and shows them in the views. Within the caller's transaction. */
bool database_add_imports(sqlite3 *db);
