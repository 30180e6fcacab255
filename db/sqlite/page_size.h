/* Rewrites a database that was made with larger pages than DATABASE_PAGE_SIZE. */
#pragma once

#include "db/database.h"

bool page_size_is_outdated(sqlite3 *db);

/* A copy replaces the file only once it is whole on the disk, so a failure or a cut leaves the database as it was.
 * It fails if there is no room for the copy, on the disk or within `room` bytes, or if another connection stays open.
 */
bool page_size_update(const char *folder, int64_t room, struct error *error);
