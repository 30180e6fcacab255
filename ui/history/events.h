/* Stored events, as the command and the API list them. */
#pragma once

#include "core/json.h"
#include "core/process/points.h"
#include "db/database.h"

enum { EVENT_COLUMNS = 5 };
extern const char *const event_columns[EVENT_COLUMNS];

bool events_check_kind(const char *kind, struct error *error);

/* The last `count`, or all for -1, oldest first. "" and POINT_NONE choose any kind and point. */
sqlite3_stmt *events_select(sqlite3 *db, int64_t from_s, int64_t to_s, const char *kind, point_id point, int64_t count);

/* Appends the row to a list, and returns what it has added. */
cJSON *events_add_json(cJSON *list, sqlite3_stmt *row);
