/* A point's past in stretches of about an hour, for sums over years. It takes a tenth of the memory of a whole trace.
 */
#pragma once

#include "db/history/banks.h"
#include "db/history/trace.h"

bool hourly_load(struct trace *trace, sqlite3 *db, const struct history_settings *settings, point_id point,
                 int64_t from_s, int64_t to_s, struct error *error);
