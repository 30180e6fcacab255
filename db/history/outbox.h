/* Reads the history in the order of its writing, for forwarding. A cursor in the database tells how far that has come.
 */
#pragma once

#include "db/database.h"

#include <sys/types.h>

/* Each is written in an order of its own: a slow bank's row comes at the end of its span. */
enum { STREAM_CHANGES, STREAM_BANK1, STREAM_BANK2, STREAM_BANK3, STREAM_EVENTS, STREAMS };

extern const char *const stream_names[];

struct cursor {
    int64_t lap, after;
};

struct cursors {
    bool known;
    ino_t file; /* that they belong to */
    struct cursor of[STREAMS];
};

/* Start from zero, with the folder. */
struct outbox {
    const char *folder;
    sqlite3 *db;

    struct cursors cursors;
    int stream; /* of the last batch */
    struct cursor next;
};

/* The next batch as JSON, for the caller to free; NULL when there is none. */
char *outbox_peek(struct outbox *outbox);

/* Moves the cursor past that batch. */
void outbox_advance(struct outbox *outbox);

void outbox_close(struct outbox *outbox);

bool cursors_write(sqlite3 *db, const struct cursors *cursors);
