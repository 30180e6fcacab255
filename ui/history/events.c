#include "ui/history/events.h"

#include "core/language/catalogue.h"
#include "core/process/events.h"
#include "core/settings/settings.h"

const char *const event_columns[EVENT_COLUMNS] = {TRANSLATABLE("time"), TRANSLATABLE("kind"), TRANSLATABLE("point"),
                                                  TRANSLATABLE("who"), TRANSLATABLE("text")};

bool events_check_kind(const char *kind, struct error *error)
{
    const char *names[EVENT_KINDS + 1] = {NULL};
    for (int i = 0; i < EVENT_KINDS; i++)
        names[i] = event_kind_name((enum event_kind)i);
    return settings_choose(kind, names, error) >= 0;
}

sqlite3_stmt *events_select(sqlite3 *db, int64_t from_s, int64_t to_s, const char *kind, point_id point, int64_t count)
{
    /* The + keeps SQLite from sorting every event of a long time to find its last few. */
    return database_query(db,
                          "SELECT time, kind, point, who, text FROM (SELECT * FROM event WHERE +time >= ? AND +time < ?"
                          " AND lower(?) IN ('', kind) AND ? IN ('', point) ORDER BY id DESC LIMIT ?) ORDER BY id",
                          "iissi", from_s, to_s, kind, point_name(point).text, count);
}

cJSON *events_add_json(cJSON *list, sqlite3_stmt *row)
{
    cJSON *event = json_append_object(list);
    cJSON_AddNumberToObject(event, event_columns[0], sqlite3_column_double(row, 0));
    for (int i = 1; i < EVENT_COLUMNS; i++)
        cJSON_AddItemToObject(event, event_columns[i],
                              *database_text(row, i) ? cJSON_CreateString(database_text(row, i)) : cJSON_CreateNull());
    return event;
}
