/* The controller's side of a panel: what it is shown, its PINs, and what each level may do. */
#include "regulator/daemon/requests.h"

#include "core/text.h"
#include "db/ranks.h"
#include "regulator/commands.h"
#include "regulator/daemon/keeper.h"

#include <stdlib.h>

enum { LONGEST_PIN_WAIT_S = 900, PIN_MEMORY_MS = HOUR_MS, RECENT_ROWS = 40 };

static const char *const level_names[] = {"panel", "panel operator", "panel technician"};

static void set_access(struct caller *caller, enum access access)
{
    caller->access = access;
    caller->key_ms = clock_monotonic_ms();
    text_copy(caller->who, sizeof caller->who, level_names[access]);
}

void keypad_expire(struct station *station, struct caller *caller)
{
    if ((caller->access == ACCESS_OPERATOR || caller->access == ACCESS_TECHNICIAN) &&
        clock_monotonic_ms() - caller->key_ms >= station->plant->panel.lock_after_ms) {
        event_log(station_notes(station), EVENT_ACCESS, POINT_NONE, caller->who, "the idle panel locked itself");
        set_access(caller, ACCESS_LOCKED);
    }
}

static bool is_valve(const struct plant *plant, point_id point)
{
    for (int i = 0; i < plant->loops.valves.count && point; i++)
        if (point == plant->loops.valves.item[i]->servo->valve[0] ||
            point == plant->loops.valves.item[i]->servo->valve[1])
            return true;
    return false;
}

bool keypad_is_for_operator(const struct request *request)
{
    const struct plant *plant = request->station->plant;
    const char *action = json_text(request->in, "do"), *title = json_text(request->in, "section"),
               *key = json_text(request->in, "key");
    const point_id point = dictionary_find(&plant->dictionary, json_text(request->in, "point"), NULL);
    if (text_is(action, "set"))
        return point && point_family(point)->key;
    if (text_is(action, "hand"))
        return is_valve(plant, point);
    if (!text_is(action, "set_key"))
        return false;
    const struct setting *setting = settings_find(document_section(&plant->document, title), key);
    if (setting && setting->changed_by == BY_OPERATOR)
        return true;
    return point_in(point_by_name(title), POINT_U, SCHEDULES) && (text_is(key, "periods") || text_is(key, "value"));
}

static int64_t pin_wait_s(const struct station *station)
{
    const int64_t left_ms = station->pin_barred_until_ms - clock_monotonic_ms();
    return left_ms > 0 ? (left_ms + SECOND_MS - 1) / SECOND_MS : 0;
}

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
    status_add_loops(out, plant, state);
    status_add_alarms(out, plant, state);
}

bool request_panel(struct request *request)
{
    struct station *station = request->station;
    struct stand_in *stand_in = station->options.stand_in;
    const bool pressed = json_flag(request->in, "key"), opened = request->caller->access == ACCESS_COMMAND_LINE;
    if (pressed || opened)
        set_access(request->caller, opened ? ACCESS_LOCKED : request->caller->access);
    station_lock(station);
    if (pressed || opened)
        command_touch_panel(station->state, station->plant, pressed);
    if (stand_in->speed)
        stand_in->request(stand_in, request->in, cJSON_AddObjectToObject(request->out, "demo"));
    station_unlock(station);

    struct state *state = station_snapshot(station);
    add_state(request->out, station->plant, state);
    free(state);
    const uint32_t crc = text_crc(station->plant->document.text);
    if (json_integer(request->in, "crc", -1) != crc)
        cJSON_AddStringToObject(request->out, "plant", station->plant->document.text);
    cJSON_AddNumberToObject(request->out, "revision", (double)station->revision.id);
    cJSON_AddNumberToObject(request->out, "access", request->caller->access);
    cJSON_AddNumberToObject(request->out, "pin_wait_s", (double)pin_wait_s(station));
    cJSON_AddItemToObject(request->out, "messages", cJSON_CreateIntArray(station->messages, COUNT(station->messages)));
    return true;
}

bool request_unlock(struct request *request)
{
    struct station *station = request->station;
    const int64_t now_ms = clock_monotonic_ms();
    /* The count belongs to the controller, so a new connection gains nothing. */
    if (pin_wait_s(station))
        return FAIL(&request->error, "wait %d s before the next try", (int)pin_wait_s(station));
    const enum access access = pin_check(&station->plant->panel, json_text(request->in, "pin"));
    /* Only the highest PIN clears it, or the operator's would serve to go on guessing the technician's. */
    if (access == ACCESS_TECHNICIAN || now_ms - station->pin_barred_until_ms > PIN_MEMORY_MS)
        station->wrong_pins = 0;
    if (access == ACCESS_LOCKED) {
        station->pin_barred_until_ms =
            now_ms + (int64_t)fmin(ldexp(1, station->wrong_pins), LONGEST_PIN_WAIT_S) * SECOND_MS;
        station->wrong_pins += station->wrong_pins < 30;
        event_log(station_notes(station), EVENT_ACCESS, POINT_NONE, request->caller->who, "wrong PIN");
        return FAIL(&request->error, "wrong PIN");
    }
    set_access(request->caller, access);
    event_log(station_notes(station), EVENT_ACCESS, POINT_NONE, request->caller->who, "the panel was unlocked");
    return true;
}

bool request_release(struct request *request)
{
    struct station *station = request->station;
    station_lock(station);
    for (point_id point = 1; point < PHYSICAL_END; point++)
        if (point_set_has(&request->caller->held, point) && image_by_hand(&station->state->image, point))
            command_hand(station->state, station->plant, point, BAD, request->caller->who, &request->error);
    station_unlock(station);
    request->caller->held = (struct point_set){0};
    return true;
}

bool request_lock(struct request *request)
{
    request_release(request);
    event_log(station_notes(request->station), EVENT_ACCESS, POINT_NONE, request->caller->who, "the panel was locked");
    set_access(request->caller, ACCESS_LOCKED);
    return request_flush(request);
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

bool request_recent(struct request *request)
{
    sqlite3 *db;
    if (database_open(request->station->options.folder, false, &db, &request->error) != DATABASE_OPEN)
        return false;
    cJSON *list = cJSON_AddArrayToObject(request->out, "recent");
    if (json_flag(request->in, "revisions"))
        add_revisions(list, db);
    else
        add_recent(list, database_query(db, "SELECT id, time, text FROM event ORDER BY id DESC LIMIT ?", "i",
                                        (int64_t)RECENT_ROWS));
    sqlite3_close(db);
    return true;
}
