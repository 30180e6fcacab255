/* Puts records and events into their tables. The caller owns the transaction. */
#pragma once

#include "core/process/events.h"
#include "db/database.h"
#include "db/history/recorder.h"

struct writer {
    sqlite3 *db;
    sqlite3_stmt *sample, *summary, *change;
    sqlite3_stmt *packed_sample, *sample_between; /* NULL in format 1 */
    int64_t lap;                                  /* -1 until the first record */
    int ids[POINT_COUNT];
    struct point_set laid_out; /* the points of the last sample */
    int64_t layout;
};

bool writer_open(struct writer *writer, sqlite3 *db);
void writer_close(struct writer *writer);

bool writer_add_records(struct writer *writer, const struct record *records, size_t count);
bool writer_add_event(struct writer *writer, const struct logged_event *event);

/* The time of the newest record of a lap, or `otherwise`. */
int64_t writer_newest(sqlite3 *db, int64_t lap, int64_t otherwise);
