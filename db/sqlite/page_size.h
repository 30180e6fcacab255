/* Rewrites a database that was made with larger pages than DATABASE_PAGE_SIZE. */
#pragma once

#include "db/database.h"

bool page_size_is_outdated(sqlite3 *db);

/* A copy replaces the file only once it is whole on the disk, so a failure or a cut leaves the database as it was.
 * It fails if the copy does not fit the disk or `room` bytes, or if any other connection stays open.
 * `old_file` gets -1, or a descriptor that keeps other programs out of the replaced file while it is open. */
bool page_size_update(const char *folder, int64_t room, int *old_file, struct error *error);
