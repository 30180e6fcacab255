/* The journal's index, kept in memory while the writer is the only one who has the database open.
 *
 * SQLite keeps that index in promos.db-shm. The kernel writes the file's changed pages back after every flush, which
 * wears the card more than the history does, although nothing ever reads them from there. This VFS keeps the file empty
 * instead, and holds all of its locks for the length of each transaction. Another connection waits for those, rebuilds
 * the index from the journal as after a crash, and then shares it with the writer in the usual way until it closes.
 * The locks and their meaning are those of SQLite's published WAL format. */
#pragma once

#include <stdbool.h>

struct wal_index;

struct wal_index *wal_index_create(void);

/* It closes promos.db-shm, and so drops the locks that any other connection in this process has there. */
void wal_index_free(struct wal_index *index);

/* For transactions that may be long: another connection gives up after 10 s of waiting for the locks. */
void wal_index_keep_shared(struct wal_index *index, bool shared);

/* The name of its VFS, for one connection at a time. NULL gives NULL, which is the usual VFS. */
const char *wal_index_vfs(const struct wal_index *index);
