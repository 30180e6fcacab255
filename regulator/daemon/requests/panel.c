/* The requests that only a panel makes. */
#include "regulator/daemon/requests/handlers.h"

#include "db/ranks.h"
#include "regulator/commands.h"
#include "regulator/daemon/requests/state_json.h"

#include <stdlib.h>

enum { RECENT_ROWS = 40, VALVE_SCREEN_MS = 3 * SECOND_MS };

static void add_state(cJSON *out, const struct plant *plant, struct state *state)
{
    cJSON *values = cJSON_AddObjectToObject(out, "values"), *held = cJSON_AddObjectToObject(out, "by_hand");
    for (point_id point = 1; point < POINT_COUNT; point++) {
        if (!is_same(state->image.value[point], plant->dictionary.info[point].initial))
            cJSON_AddNumberToObject(values, point_name(point).text, state->image.value[point]);
        if (image_by_hand(&state->image, point))
            cJSON_AddNumberToObject(held, point_name(point).text, state->image.hand[point].value);
    }
    cJSON_AddNumberToObject(out, "mode", state->mode);
    cJSON_AddNumberToObject(out, "local_s", (double)civil_seconds(&state->now.local));
    state_json_add_loops(out, plant, state);
    state_json_add_alarms(out, plant, state);
}

/* A panel must keep saying so, or F55 would outlive one that has been killed. */
static void follow_valve_screen(struct state *state, struct request *request)
{
    const bool at_valves = json_flag(request->in, "at_valves") && request->caller->access >= ACCESS_OPERATOR;
    if (at_valves)
        state->valve_screen_left_ms = VALVE_SCREEN_MS * json_integer(json_member(request->out, "demo"), "speed", 1);
    else if (request->caller->at_valves)
        state->valve_screen_left_ms = 0;
    request->caller->at_valves = at_valves;
}

enum request_outcome request_panel(const struct requests *requests, struct request *request)
{
    const struct plant *plant = scanner_plant(requests->scanner);
    const bool pressed = json_flag(request->in, "key"), opened = request->caller->access == ACCESS_COMMAND_LINE;
    if (pressed || opened)
        panel_lock_set_level(request->caller, opened ? ACCESS_LOCKED : request->caller->access);
    struct state *state = scanner_lock(requests->scanner);
    if (pressed || opened)
        command_touch_panel(state, plant, pressed);
    scanner_ask_demo(requests->scanner, request->in, request->out);
    follow_valve_screen(state, request);
    scanner_unlock(requests->scanner);

    struct state *snapshot = scanner_snapshot(requests->scanner);
    add_state(request->out, plant, snapshot);
    free(snapshot);
    const uint32_t crc = text_crc(plant->document.text);
    if (json_integer(request->in, "crc", -1) != crc)
        cJSON_AddStringToObject(request->out, "plant", plant->document.text);
    cJSON_AddNumberToObject(request->out, "revision", (double)configuration_revision(requests->configuration)->id);
    cJSON_AddNumberToObject(request->out, "access", request->caller->access);
    cJSON_AddNumberToObject(request->out, "pin_wait_s", (double)panel_lock_wait_s(requests->panel_lock));
    cJSON *messages = cJSON_AddArrayToObject(request->out, "messages");
    for (int i = 0; i < PANEL_LAMP_SERVERS; i++)
        cJSON_AddItemToArray(messages,
                             cJSON_CreateNumber(requests->front_ends.messages(requests->front_ends.context, i)));
    return REQUEST_DONE;
}

enum request_outcome request_unlock(const struct requests *requests, struct request *request)
{
    const bool unlocked =
        panel_lock_try_pin(requests->panel_lock, request->caller, &scanner_plant(requests->scanner)->panel,
                           json_text(request->in, "pin"), &request->error);
    return unlocked ? REQUEST_DONE : REQUEST_NOT_ALLOWED;
}

enum request_outcome request_release(const struct requests *requests, struct request *request)
{
    struct state *state = scanner_lock(requests->scanner);
    for (point_id point = 1; point < PHYSICAL_END; point++)
        if (point_set_has(&request->caller->held, point) && image_by_hand(&state->image, point))
            command_hand(state, scanner_plant(requests->scanner), point, BAD, request->caller->who, &request->error);
    scanner_unlock(requests->scanner);
    request->caller->held = (struct point_set){0};
    return REQUEST_DONE;
}

enum request_outcome request_lock(const struct requests *requests, struct request *request)
{
    request_release(requests, request);
    event_log(logger_notes(requests->logger), EVENT_ACCESS, POINT_NONE, request->caller->who, "the panel was locked");
    panel_lock_set_level(request->caller, ACCESS_LOCKED);
    return request_flush(requests, request);
}

/* Rows of id, time and text. */
static void add_recent(cJSON *list, sqlite3_stmt *rows)
{
    while (sqlite3_step(rows) == SQLITE_ROW) {
        const struct civil local = clock_local(sqlite3_column_int64(rows, 1));
        cJSON *item = json_append_object(list);
        cJSON_AddNumberToObject(item, "id", database_real(rows, 0));
        cJSON_AddNumberToObject(item, "local_s", (double)civil_seconds(&local));
        cJSON_AddStringToObject(item, "text", database_text(rows, 2));
    }
    sqlite3_finalize(rows);
}

/* Chosen as those that are kept are, so that setpoints do not push a backup off the panel's list either. */
static void add_revisions(cJSON *list, sqlite3 *db)
{
    size_t count;
    struct ranked_revision *all = revisions_choose(db, RECENT_ROWS - REVISIONS_ALWAYS_CHOSEN - 1, &count);
    for (size_t i = 0; i < count; i++)
        if (all[i].chosen)
            add_recent(list,
                       database_query(db, "SELECT id, time, reason FROM config_revision WHERE id = ?", "i", all[i].id));
    free(all);
}

enum request_outcome request_recent(const struct requests *requests, struct request *request)
{
    sqlite3 *db;
    if (database_open(requests->folder, false, &db, &request->error) != DATABASE_OPEN)
        return REQUEST_FAILED;
    cJSON *list = cJSON_AddArrayToObject(request->out, "recent");
    if (json_flag(request->in, "revisions"))
        add_revisions(list, db);
    else
        add_recent(list, database_query(db, "SELECT id, time, text FROM event ORDER BY id DESC LIMIT ?", "i",
                                        (int64_t)RECENT_ROWS));
    sqlite3_close(db);
    return REQUEST_DONE;
}
