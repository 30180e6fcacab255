#include "ui/panel/session.h"

#include "core/text.h"
#include "regulator/config/edit.h"
#include "regulator/config/merge.h"
#include "regulator/daemon/front_ends/socket.h"

#include <string.h>
#include <unistd.h>

enum { SNAPSHOT_PATIENCE_MS = 2 * SECOND_MS, ACTION_PATIENCE_MS = 10 * SECOND_MS };

static void hang_up(struct session *session)
{
    if (session->socket >= 0)
        close(session->socket);
    session->socket = -1;
    session->view.plant = NULL;
}

static cJSON *ask(struct session *session, cJSON *request, int patience_ms, struct error *error)
{
    cJSON *answer = socket_exchange(session->socket, request, patience_ms, error);
    if (!answer)
        hang_up(session);
    return answer;
}

static void take_plant(struct session *session, const char *text)
{
    struct error error;
    session->view.plant = NULL;
    plant_free(session->plant);
    session->plant = config_build(text, "", &error);
    session->crc = text_crc(text);
}

static void take_values(struct view *view, const cJSON *answer)
{
    const cJSON *item;
    for (int point = 0; point < POINT_COUNT; point++)
        view->value[point] = view->plant->dictionary.info[point].initial;
    cJSON_ArrayForEach(item, json_member(answer, "values")) view->value[point_by_name(item->string)] =
        cJSON_GetNumberValue(item);
    memset(view->by_hand, 0, sizeof view->by_hand);
    cJSON_ArrayForEach(item, json_member(answer, "by_hand"))
    {
        /* The next scan will show it. Until then, a second press must build on the first. */
        const point_id point = point_by_name(item->string) % PHYSICAL_END;
        view->by_hand[point] = true;
        view->value[point] =
            point_in(point, POINT_DA, ANALOG_OUTPUTS) ? cJSON_GetNumberValue(item) : view->value[point];
    }
    for (int i = 0; i < view->plant->loops.viewed.count; i++) {
        item = cJSON_GetArrayItem(json_member(answer, "loops"), i);
        struct view_loop *loop = &view->loops[view->plant->loops.viewed.item[i]->id];
        text_copy(loop->state, sizeof loop->state, json_text(item, "state"));
        loop->wanted = json_number(item, "wanted");
        loop->measured = json_number(item, "measured");
    }
}

static void take_alarms(struct view *view, const cJSON *answer)
{
    const cJSON *item;
    view->alarm_count = 0;
    /* New ones first, so that they are the ones to fit. */
    for (int acknowledged = 0; acknowledged < 2; acknowledged++) {
        cJSON_ArrayForEach(item, json_member(answer, "alarms"))
        {
            if (json_flag(item, "acknowledged") != acknowledged || view->alarm_count == VIEW_ALARMS)
                continue;
            struct view_alarm *alarm = &view->alarms[view->alarm_count++];
            *alarm = (struct view_alarm){.active = json_flag(item, "active"), .acknowledged = acknowledged};
            text_copy(alarm->name, sizeof alarm->name, json_text(item, "alarm"));
            text_copy(alarm->text, sizeof alarm->text, json_text(item, "text"));
            text_copy(alarm->since, sizeof alarm->since, json_text(item, "since"));
        }
    }
}

static void take_snapshot(struct session *session, const cJSON *answer)
{
    struct view *view = &session->view;
    const cJSON *demo = json_member(answer, "demo");
    if (json_member(answer, "plant"))
        take_plant(session, json_text(answer, "plant"));
    if (!(view->plant = session->plant))
        return;
    view->local = civil_from_seconds(json_integer(answer, "local_s", 0));
    view->mode = (enum mode)json_integer(answer, "mode", 0);
    view->access = (enum access)json_integer(answer, "access", 0);
    view->revision = json_integer(answer, "revision", 0);
    view->pin_wait_s = (int)json_integer(answer, "pin_wait_s", 0);
    for (int i = 0; i < (int)COUNT(session->messages); i++) {
        const cJSON *count = cJSON_GetArrayItem(json_member(answer, "messages"), i);
        /* A busy line makes the lamp flicker, not stay inverted. */
        view->message_came[i] = count && count->valueint != session->messages[i] && !view->message_came[i];
        session->messages[i] = count ? count->valueint : 0;
    }
    take_values(view, answer);
    take_alarms(view, answer);
    session->demo = (struct demo_view){.running = demo != NULL,
                                       .speed = (int)json_integer(demo, "speed", 0),
                                       .weather = (int)json_integer(demo, "weather", 0)};
    text_copy(session->demo.broken, sizeof session->demo.broken, json_text(demo, "broken"));
}

void session_refresh(struct session *session, bool key_pressed, const char *demo)
{
    struct error error;
    if (session->socket >= 0 || (session->socket = socket_connect(session->folder, &error)) >= 0) {
        cJSON *request = socket_request("panel");
        cJSON_AddBoolToObject(request, "key", key_pressed);
        cJSON_AddBoolToObject(request, "at_valves", session->at_valves);
        if (session->plant)
            cJSON_AddNumberToObject(request, "crc", session->crc);
        if (demo)
            cJSON_AddStringToObject(request, "demo", demo);
        cJSON *answer = ask(session, request, SNAPSHOT_PATIENCE_MS, &error);
        if (answer)
            take_snapshot(session, answer);
        cJSON_Delete(answer);
    }
    session->view.now_ms = clock_monotonic_ms();
}

/* A request has the members of every kind of action, and the controller reads those that it needs. */
static cJSON *request_for(const struct action *action)
{
    static const char *const names[] = {
        [ACTION_UNLOCK] = "unlock",
        [ACTION_LOCK] = "lock",
        [ACTION_ACK] = "ack",
        [ACTION_SET] = "set",
        [ACTION_SET_KEY] = "set_key",
        [ACTION_HAND] = "hand",
        [ACTION_RELEASE] = "release",
        [ACTION_EVENTS] = "recent",
        [ACTION_REVISIONS] = "recent",
        [ACTION_BACKUP] = "backup",
        [ACTION_RESTORE] = "restore",
        [ACTION_MODE] = "mode",
        [ACTION_FIRST_START] = "first_start",
        [ACTION_ADD_SECTION] = "edit",
        [ACTION_REMOVE_SECTION] = "edit",
    };
    cJSON *request = socket_request(names[action->kind]);
    if (action->kind == ACTION_SET_KEY) {
        char reason[200];
        text_format(reason, sizeof reason, "[%s] %s = %s", action->section, action->key, action->text);
        cJSON_AddStringToObject(request, "section", action->section);
        cJSON_AddStringToObject(request, "key", action->key);
        cJSON_AddStringToObject(request, "value", action->text);
        cJSON_AddStringToObject(request, "reason", reason);
    } else if (action->kind == ACTION_ADD_SECTION || action->kind == ACTION_REMOVE_SECTION) {
        const char *name =
            config_edit_names[action->kind == ACTION_ADD_SECTION ? EDIT_ADD_SECTION : EDIT_REMOVE_SECTION];
        char reason[200];
        config_edit_describe(&(struct config_edit){name, action->section, action->text}, reason, sizeof reason);
        cJSON_AddStringToObject(request, "edit", name);
        cJSON_AddStringToObject(request, "section", action->section);
        cJSON_AddStringToObject(request, "value", action->text);
        cJSON_AddStringToObject(request, "reason", reason);
    } else if (action->kind == ACTION_MODE) {
        cJSON_AddStringToObject(request, "mode", mode_name((enum mode)action->value));
    } else {
        cJSON_AddStringToObject(request, action->kind == ACTION_UNLOCK ? "pin" : "alarm", action->text);
        cJSON_AddStringToObject(request, "point", point_name(action->point).text);
        cJSON_AddNumberToObject(request, action->kind == ACTION_RESTORE ? "revision" : "value", action->value);
        cJSON_AddBoolToObject(request, "revisions", action->kind == ACTION_REVISIONS);
    }
    return request;
}

bool session_act(struct session *session, const struct action *action, struct error *refusal)
{
    struct view *view = &session->view;
    cJSON *answer = ask(session, request_for(action), ACTION_PATIENCE_MS, refusal);
    const cJSON *item;
    const bool done = answer && !json_member(answer, "error");
    if (answer && !done)
        error_set(refusal, "%s", json_text(answer, "error"));
    view->recent_count = 0;
    cJSON_ArrayForEach(item, json_member(answer, "recent"))
    {
        if (view->recent_count == VIEW_RECENT)
            break;
        struct view_record *record = &view->recent[view->recent_count++];
        *record = (struct view_record){.id = json_integer(item, "id", 0),
                                       .time = civil_from_seconds(json_integer(item, "local_s", 0))};
        text_copy(record->text, sizeof record->text, json_text(item, "text"));
    }
    cJSON_Delete(answer);
    return done;
}

void session_close(struct session *session)
{
    hang_up(session);
    plant_free(session->plant);
}
