/* Which revisions give way when there is no room for all. */
#pragma once

#include "db/database.h"

/* A revision never gives way to one of a lower rank. */
enum revision_rank {
    RANK_SETPOINT, /* a point that was written, or what an operator entered */
    RANK_KEY,      /* another single key, changed with no reason given */
    RANK_MILESTONE /* a backup, an applied file, a restore, and all else */
};

/* The reason of a revision that was made only to be found again. */
#define BACKUP_REASON "backup"

/* It is told from these two, which every stored format has. */
enum revision_rank revision_rank(const char *author, const char *reason);

enum { REVISIONS_ALWAYS_CHOSEN = 5 };

struct ranked_revision {
    int64_t id;
    enum revision_rank rank;
    bool chosen;
};

/* Lists all stored revisions, newest first, and chooses `most` by rank and then by age. The newest few and the newest
 * backup are chosen besides. The caller frees the list. */
struct ranked_revision *revisions_choose(sqlite3 *db, size_t most, size_t *count);
