/* The stored record of what decided each point: text in compressed parts, whose meaning is the regulator's. */
#pragma once

#include "db/database.h"

enum { DECISION_PART_LIMIT = 64 * 1024 * 1024 };

struct decision_part {
    int64_t time_s; /* of its first entry */
    bool whole;     /* it states everything afresh, so it needs no earlier part */
    char *text;
};

/* Makes the table if need be. Within the caller's transaction. */
bool decisions_insert(sqlite3 *db, const struct decision_part *part);

/* Gives `take` each text from the last whole part at or before a time, up to and with the next whole one, for as long
 * as it returns true. Returns false if one of them is damaged. */
bool decisions_read(sqlite3 *db, int64_t time_s, bool (*take)(void *context, char *text), void *context);

/* When the record begins, or -1. */
int64_t decisions_first_s(sqlite3 *db);
