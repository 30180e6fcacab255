/* Keeps the database within its retention times and its size. */
#pragma once

#include "db/database.h"
#include "db/history/banks.h"

enum { REVISIONS_KEPT = 1000, EVENTS_KEPT = 200000 };

/* Both run inside the caller's transaction. With `gradually`, the samples of a day go hour by hour through the next,
 * so that new ones take their pages before the same checkpoint, which then writes those once instead of twice. */
bool prune_by_age(sqlite3 *db, const struct history_settings *settings, int64_t now_s, bool gradually);
bool prune_by_size(sqlite3 *db, const struct history_settings *settings);

/* The bytes of the file that a limit in MB allows, imports apart. */
int64_t prune_room(double max_size);

/* Whether the limit has been lowered under the file's size. */
bool prune_is_oversized(sqlite3 *db, const struct history_settings *settings);

/* Gives free pages back. Not within a transaction. */
bool prune_shrink(sqlite3 *db);
