/* Revisions and their differences as JSON, for `promos config` and the API. */
#pragma once

#include "core/json.h"
#include "db/revision.h"

/* Adds all but its text. */
void revisions_json_describe(cJSON *item, const struct revision *revision);

/* These return an array. The log has the newest first. */
cJSON *revisions_json_log(sqlite3 *db);
cJSON *revisions_json_differences(const char *from, const char *to);

/* Differences as lines that begin with - and +. The caller frees them. */
char *revisions_json_lines(const cJSON *differences);
