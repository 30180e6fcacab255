/* The readings of other loggers. They have tables of their own, which the first import makes, so that they neither mix
 * with the controller's records nor take their room. An import's rows show only once it is finished. */
#pragma once

#include "db/database.h"
#include "db/history/stretch.h"

struct importer {
    sqlite3 *db;
    sqlite3_stmt *insert, *existing;
    bool (*must_share)(const void *context); /* whether another program needs to write too */
    const void *context;
    int64_t id, rows, first_s, last_s;
    int64_t bytes_before; /* at the start of this transaction */
    int turn_rows, turns;
};

enum import_outcome { IMPORT_ADDED, IMPORT_PRESENT, IMPORT_DIFFERS, IMPORT_FAILED };

/* Begins a transaction, and clears away what a killed import has left. Only one may be at work on a database.
 * Start from {.db, .must_share, .context}, and end with importer_finish or importer_abandon. */
bool importer_begin(struct importer *importer, const char *file, int64_t now_s);

/* The number by which the database knows a point, or 0 on failure. */
int64_t importer_point(struct importer *importer, point_id point);

/* A moment that an earlier import has for the point stays as it is. */
enum import_outcome importer_add(struct importer *importer, int64_t point, int64_t time_s, int64_t span_s,
                                 double value);

bool importer_finish(struct importer *importer);
void importer_abandon(struct importer *importer);

/* Takes a finished import out again, in place of importer_begin. `rows` is then 0 if there was none of that number. */
bool importer_remove(struct importer *importer, int64_t id);

/* The room that imports take in the file. */
int64_t imported_bytes(sqlite3 *db);

/* Widens a time to hold all imported readings. `*first_s` is negative while it holds nothing. */
void imported_widen_span(sqlite3 *db, int64_t *first_s, int64_t *last_s);

/* Passes on a point's stretches that reach into a time, oldest first. */
typedef void stretch_handler(void *context, struct stretch stretch);
bool imported_read(sqlite3 *db, point_id point, int64_t from_s, int64_t to_s, stretch_handler *handler, void *context);

/* Appends them to the point's trace. */
bool imported_load(struct trace *trace, sqlite3 *db, int64_t from_s, int64_t to_s);
