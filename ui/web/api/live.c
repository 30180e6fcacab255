#include "ui/web/api/live.h"

#include "core/language/sentence.h"
#include "core/text.h"
#include "regulator/config/edit.h"
#include "ui/web/access/secrets.h"

#include <stdlib.h>
#include <string.h>

static const enum access role_levels[] = {ACCESS_LOCKED, ACCESS_OPERATOR, ACCESS_TECHNICIAN};

static const enum http_status statuses[] = {
    [REQUEST_DONE] = STATUS_OK,           [REQUEST_NOT_ALLOWED] = STATUS_FORBIDDEN,
    [REQUEST_UNKNOWN] = STATUS_NOT_FOUND, [REQUEST_WRONG_VALUE] = STATUS_WRONG_VALUE,
    [REQUEST_FAILED] = STATUS_CONFLICT,
};

/* What a user may ask besides reading. The keypad's and the command line's own requests are left out. */
static const char *const changes[] = {"ack", "set", "hand", "set_key", "edit", "restore", "backup", "mode", NULL};

/* Takes the item over. A client may have sent a member twice. */
static void set_member(cJSON *object, const char *key, cJSON *item)
{
    while (cJSON_HasObjectItem(object, key))
        cJSON_DeleteItemFromObject(object, key);
    cJSON_AddItemToObject(object, key, item);
}

struct answer live_ask(struct api *api, const struct exchange *exchange, const char *name, cJSON *in)
{
    struct caller caller = caller_with_level(exchange->user, role_levels[exchange->role]);
    caller.places_hidden = exchange->role < ROLE_TECHNICIAN;
    set_member(in, "do", cJSON_CreateString(name));
    return requests_serve(api->parts->requests, &caller, in);
}

/* An answer that waits for the disk. */
struct held {
    struct storing *storing;
    struct exchange *exchange;
    cJSON *json;
};

static void on_durable(void *context, const char *trouble)
{
    struct held *held = context;
    if (trouble) {
        cJSON_Delete(held->json);
        exchange_refuse(held->exchange, STATUS_UNAVAILABLE, "the change is in force, but may not survive a restart: %s",
                        trouble);
    } else {
        exchange_send_json(held->exchange, STATUS_OK, held->json);
    }
    free(held);
}

static void abandon(void *waiter)
{
    struct held *held = waiter;
    storing_forget(held->storing, held);
    cJSON_Delete(held->json);
    free(held);
}

static void refuse_role(struct exchange *exchange)
{
    exchange_refuse(exchange, STATUS_FORBIDDEN, "the role %s may not do that", role_names[exchange->role]);
}

/* In the language that the request names. */
static struct sentence cause_of(struct api *api, const struct exchange *exchange, const cJSON *answer)
{
    struct error ignored;
    const int language = settings_choose(json_text(exchange->body, "language"), language_names, &ignored);
    return sentence_translate(language < 0 ? LANGUAGE_ENGLISH : (enum language)language, &api_plant(api)->dictionary,
                              "cause", json_text(answer, "error"));
}

void live_answer(struct api *api, struct exchange *exchange, struct answer answer)
{
    if (answer.outcome == REQUEST_NOT_ALLOWED)
        refuse_role(exchange);
    else if (answer.outcome != REQUEST_DONE)
        exchange_refuse(exchange, statuses[answer.outcome], "%s", cause_of(api, exchange, answer.json).text);
    if (answer.outcome != REQUEST_DONE) {
        cJSON_Delete(answer.json);
        return;
    }
    struct held *held = allocate(1, sizeof *held);
    *held = (struct held){api->parts->storing, exchange, answer.json};
    exchange->abandon = abandon;
    exchange->waiter = held;
    if (!answer.durable || !storing_await(held->storing, on_durable, held))
        on_durable(held, NULL);
}

/* The socket reads whatever is not a number as none, which for "hand" would end manual control. */
static bool settle_value(cJSON *in, bool may_be_absent)
{
    const cJSON *value = json_member(in, "value");
    if (cJSON_IsBool(value)) {
        set_member(in, "value", cJSON_CreateNumber(cJSON_IsTrue(value)));
        return true;
    }
    return isfinite(json_number(in, "value")) || (may_be_absent && (!value || cJSON_IsNull(value)));
}

/* The revision's reason says what was changed, whatever the client would have it say. */
static void state_reason(cJSON *in, const char *name)
{
    const struct config_edit edit = {json_text(in, "edit"), json_text(in, "section"), json_text(in, "value")};
    char reason[200];
    if (!strcmp(name, "edit"))
        config_edit_describe(&edit, reason, sizeof reason);
    else
        text_format(reason, sizeof reason, "[%s] %s = %s", edit.title, json_text(in, "key"), edit.text);
    set_member(in, "reason", cJSON_CreateString(reason));
}

/* With a member left out, "ack" takes all alarms and "hand" ends manual control. A misspelt one must do neither. */
static bool has_only(const cJSON *in, const char *const *keys, struct error *error)
{
    for (const cJSON *member = in->child; member; member = member->next) {
        const char *const *key = keys;
        while (*key && strcmp(*key, member->string) != 0)
            key++;
        if (!*key && strcmp(member->string, "language") != 0)
            return FAIL(error, "%.40s: this request has no such member", member->string);
    }
    return true;
}

static bool prepare(cJSON *in, const char *name, struct error *error)
{
    const cJSON *value = json_member(in, "value");
    if (!strcmp(name, "ack") && !has_only(in, (const char *const[]){"alarm", NULL}, error))
        return false;
    if (!strcmp(name, "hand") && !has_only(in, (const char *const[]){"point", "value", NULL}, error))
        return false;
    if (!strcmp(name, "set") || !strcmp(name, "hand"))
        return settle_value(in, !strcmp(name, "hand")) || FAIL(error, "value: expected a number, true or false");
    if (!strcmp(name, "ack") && json_member(in, "alarm") && !cJSON_IsString(json_member(in, "alarm")))
        return FAIL(error, "alarm: expected a text");
    if (strcmp(name, "set_key") != 0 && strcmp(name, "edit") != 0)
        return true;
    if (value ? !cJSON_IsString(value) : !strcmp(name, "set_key"))
        return FAIL(error, "value: expected a text, as the plant file would have it");
    if (secrets_has_mark(json_text(in, "value")))
        return FAIL(error, "value: a part of it is hidden; give all of it");
    state_reason(in, name);
    return true;
}

/* The check of rights would take a misspelt name for a technician's point. */
static bool names_unknown_point(const struct api *api, const char *name, const cJSON *in, struct error *error)
{
    const bool needs_point = !strcmp(name, "set") || !strcmp(name, "hand");
    return needs_point && !dictionary_find(&api_plant(api)->dictionary, json_text(in, "point"), error);
}

static void pass_on(struct api *api, struct exchange *exchange, const char *name)
{
    const char *const *change = changes;
    while (*change && strcmp(*change, name) != 0)
        change++;
    struct error error;
    if (!*change && !requests_only_reads(name))
        exchange_refuse(exchange, STATUS_NOT_FOUND, "there is no request \"%s\"", name);
    else if (*change && exchange->role == ROLE_VIEWER)
        refuse_role(exchange);
    else if (names_unknown_point(api, name, exchange->body, &error))
        exchange_refuse(exchange, STATUS_NOT_FOUND, "%s", error.text);
    else if (!prepare(exchange->body, name, &error))
        exchange_refuse(exchange, STATUS_WRONG_VALUE, "%s", error.text);
    else
        live_answer(api, exchange, live_ask(api, exchange, name, exchange->body));
}

void api_request(struct api *api, struct exchange *exchange)
{
    pass_on(api, exchange, exchange->segment);
}

void api_set_point(struct api *api, struct exchange *exchange)
{
    set_member(exchange->body, "point", cJSON_CreateString(exchange->segment));
    pass_on(api, exchange, "set");
}

/* Gives a GET the body that its request would have. False after refusing the language. */
static bool begin_reading(struct exchange *exchange)
{
    struct label language;
    struct error error;
    if (!exchange_parameter(exchange, "language", language.text, sizeof language.text))
        return false;
    if (*language.text && settings_choose(language.text, language_names, &error) < 0) {
        exchange_refuse(exchange, STATUS_BAD_REQUEST, "language: %s", error.text);
        return false;
    }
    exchange->body = cJSON_CreateObject();
    cJSON_AddStringToObject(exchange->body, "language", language.text);
    return true;
}

void api_status(struct api *api, struct exchange *exchange)
{
    if (begin_reading(exchange))
        pass_on(api, exchange, "status");
}

void api_alarms(struct api *api, struct exchange *exchange)
{
    if (!begin_reading(exchange))
        return;
    cJSON *status = live_ask(api, exchange, "status", exchange->body).json, *out = cJSON_CreateObject();
    cJSON_AddItemToObject(out, "alarms", cJSON_DetachItemFromObject(status, "alarms"));
    cJSON_Delete(status);
    exchange_send_json(exchange, STATUS_OK, out);
}

void api_why(struct api *api, struct exchange *exchange)
{
    if (!begin_reading(exchange))
        return;
    cJSON_AddStringToObject(exchange->body, "point", exchange->segment);
    pass_on(api, exchange, "why");
}

void api_point(struct api *api, struct exchange *exchange)
{
    exchange->body = cJSON_CreateObject();
    cJSON_AddItemToArray(cJSON_AddArrayToObject(exchange->body, "points"), cJSON_CreateString(exchange->segment));
    pass_on(api, exchange, "get");
}

bool live_is_listed(const struct plant *plant, point_id point)
{
    const struct point_info *info = &plant->dictionary.info[point];
    return info->alias || info->line || point_set_has(&plant->history.points, point);
}

void api_points(struct api *api, struct exchange *exchange)
{
    exchange->body = cJSON_CreateObject();
    cJSON *names = cJSON_AddArrayToObject(exchange->body, "points");
    for (point_id point = 1; point < POINT_COUNT; point++)
        if (live_is_listed(api_plant(api), point))
            cJSON_AddItemToArray(names, cJSON_CreateString(point_name(point).text));
    if (cJSON_GetArraySize(names))
        pass_on(api, exchange, "get");
    else
        exchange_send_json(exchange, STATUS_OK, cJSON_Duplicate(exchange->body, true));
}
