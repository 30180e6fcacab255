/* The rows that history_detail shows of the controller's own, read for several points in one pass over the tables. */
#pragma once

#include "db/database.h"
#include "db/history/stretch.h"

enum { LONGEST_UNSTATED_S = 31 * DAY_S }; /* the recorder restates a binary point within this */

struct history_rows;

/* Reads banks 1 to 3. The points must differ. On failure it gives NULL, and the connection has the error. */
struct history_rows *history_rows_read(sqlite3 *db, const point_id *points, size_t count, int64_t from_s, int64_t to_s);
void history_rows_free(struct history_rows *rows);

/* False if `rows` is NULL, or was not read for that point and time. */
bool history_rows_have(const struct history_rows *rows, point_id point, int64_t from_s, int64_t to_s);

/* Fills an empty trace whose point is set, if they have it. A sample's stretch ends where it begins. */
bool history_rows_fill(const struct history_rows *rows, struct trace *trace, int64_t from_s, int64_t to_s);

/* The same two for changes. The trace begins with the last change at or before `from_s`. */
void history_rows_read_changes(struct history_rows *rows, sqlite3 *db);
bool history_rows_fill_changes(const struct history_rows *rows, struct trace *trace, int64_t from_s, int64_t to_s);
