/* One point's past, read from the history. */
#pragma once

#include "db/history/rows.h"

/* The first stretch of a binary or imported point may begin before `from_s`. Stretches end where the controller stood
 * still. `uptime` starts empty, and keeps the work of finding that out for the next point over the same time. */
bool trace_load(struct trace *trace, sqlite3 *db, point_id point, int64_t from_s, int64_t to_s, struct trace *uptime,
                struct error *error);

/* The same, but quicker where `ahead`, which may be NULL, has the rows. */
bool trace_load_with(struct trace *trace, sqlite3 *db, const struct history_rows *ahead, point_id point, int64_t from_s,
                     int64_t to_s, struct trace *uptime, struct error *error);

/* Only what the banks hold. On failure, the connection has the error. */
bool trace_load_analog(struct trace *trace, sqlite3 *db, point_id point, int64_t from_s, int64_t to_s);
void trace_free(struct trace *trace);

/* An imported reading gives way to the controller's own, and to the next reading. */
void trace_merge_imported(struct trace *trace, const struct trace *imported);

/* The mean by time, with the extremes; NaN where nothing good is known. `*known_s` gets how long that covers. */
struct stretch trace_summary(const struct trace *trace, int64_t from_s, int64_t to_s, int64_t *known_s);

/* The mean alone. */
double trace_mean(const struct trace *trace, int64_t from_s, int64_t to_s);

bool history_has_point(sqlite3 *db, point_id point);

/* The first moment of the history and the one after its last. False if it is empty. */
bool history_span(sqlite3 *db, int64_t *from_s, int64_t *to_s);

/* As trace_load and history_span, without what was imported. */
bool trace_load_recorded(struct trace *trace, sqlite3 *db, point_id point, int64_t from_s, int64_t to_s,
                         struct trace *uptime, struct error *error);
bool history_recorded_span(sqlite3 *db, int64_t *from_s, int64_t *to_s);

/* Whether the controller's own records cover a moment; and whether imported ones reach into a time. */
bool history_ran_at(sqlite3 *db, int64_t time_s);
bool history_imported_within(sqlite3 *db, int64_t from_s, int64_t to_s);
