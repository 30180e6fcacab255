#include "ui/web/api/plant_file.h"

#include "core/file.h"
#include "ui/history/revisions_json.h"
#include "ui/simulation/project.h"
#include "ui/web/access/secrets.h"
#include "ui/web/api/live.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static int64_t revision_in_force(const struct api *api)
{
    return configuration_revision(api->parts->configuration)->id;
}

/* A value by itself would not show that it is a secret key's. */
void plant_file_add_diff(cJSON *out, const char *before, const char *after)
{
    char *hidden[] = {secrets_hide(before), secrets_hide(after)};
    cJSON *list = revisions_json_differences(hidden[0], hidden[1]);
    char *lines = revisions_json_lines(list);
    cJSON_AddItemToObject(out, "differences", list);
    cJSON_AddStringToObject(out, "diff", lines);
    free(lines);
    free(hidden[0]);
    free(hidden[1]);
}

void api_plant_text(struct api *api, struct exchange *exchange)
{
    cJSON *out = cJSON_CreateObject();
    cJSON_AddStringToObject(out, "text", api_plant(api)->document.text);
    cJSON_AddNumberToObject(out, "revision", (double)revision_in_force(api));
    exchange_send_json(exchange, STATUS_OK, out);
}

static void check_text(const char *text, const char *user, struct problems *problems)
{
    struct project *project = allocate(1, sizeof *project);
    if (project_build(project, text, problems)) {
        const struct user *self = web_find_user(&project->plant->web, user);
        if (!project->plant->web.server_count || !self || self->role != ROLE_TECHNICIAN)
            problem_warning(problems, 0, "with this file, %s cannot edit the plant in a browser any more", user);
    }
    project_free(project);
    free(project);
}

/* The body's text with its secrets back in place, for the caller to free; NULL if it cannot be read that far. */
static char *examine(const struct api *api, const struct exchange *exchange, struct problems *problems)
{
    const char *sent = json_text(exchange->body, "text");
    struct error error;
    char *decoded = file_decode(sent, strlen(sent), &error);
    if (!decoded)
        problem_error(problems, 0, "%s", error.text);
    char *text = decoded ? secrets_restore(decoded, api_plant(api)->document.text, problems) : NULL;
    free(decoded);
    if (text)
        check_text(text, exchange->user, problems);
    return text;
}

static void add_problems(cJSON *out, const struct problems *problems)
{
    cJSON *list = cJSON_AddArrayToObject(out, "problems");
    for (size_t i = 0; i < problems->count; i++) {
        cJSON *item = json_append_object(list);
        cJSON_AddNumberToObject(item, "line", problems->items[i].line);
        cJSON_AddStringToObject(item, "severity", problems->items[i].warning ? "warning" : "error");
        cJSON_AddStringToObject(item, "text", problems->items[i].text);
    }
}

static bool has_text(struct exchange *exchange)
{
    if (cJSON_IsString(json_member(exchange->body, "text")))
        return true;
    exchange_refuse(exchange, STATUS_BAD_REQUEST, "text: expected the plant file");
    return false;
}

void api_check_plant(struct api *api, struct exchange *exchange)
{
    if (!has_text(exchange))
        return;
    struct problems problems = {.file = "plant"};
    char *text = examine(api, exchange, &problems);
    cJSON *out = cJSON_CreateObject();
    add_problems(out, &problems);
    plant_file_add_diff(out, api_plant(api)->document.text, text ? text : json_text(exchange->body, "text"));
    free(text);
    problems_free(&problems);
    exchange_send_json(exchange, STATUS_OK, out);
}

static void refuse_text(struct exchange *exchange, const struct problems *problems)
{
    struct error error;
    problems_first(problems, &error);
    cJSON *out = cJSON_CreateObject();
    cJSON_AddStringToObject(out, "error", error.text);
    add_problems(out, problems);
    exchange_send_json(exchange, STATUS_WRONG_VALUE, out);
}

static bool is_of_revision_in_force(const struct api *api, struct exchange *exchange)
{
    const int64_t revision = json_integer(exchange->body, "revision", -1);
    if (revision < 0)
        exchange_refuse(exchange, STATUS_BAD_REQUEST, "revision: expected the number that came with the text");
    else if (revision != revision_in_force(api))
        exchange_refuse(exchange, STATUS_CONFLICT, "revision %" PRId64 " is in force by now; load the file again",
                        revision_in_force(api));
    return revision == revision_in_force(api);
}

void api_replace_plant(struct api *api, struct exchange *exchange)
{
    if (!has_text(exchange) || !is_of_revision_in_force(api, exchange))
        return;
    struct problems problems = {.file = "plant"};
    char *text = examine(api, exchange, &problems);
    if (problems.errors) {
        refuse_text(exchange, &problems);
    } else {
        cJSON *in = cJSON_CreateObject();
        cJSON_AddStringToObject(in, "text", text);
        cJSON_AddStringToObject(in, "reason", "edited in the browser");
        live_answer(api, exchange, live_ask(api, exchange, "replace", in));
        cJSON_Delete(in);
    }
    free(text);
    problems_free(&problems);
}

void api_restore(struct api *api, struct exchange *exchange)
{
    int id;
    if (!integer_parse(exchange->segment, &id) || id < 1 || id > revision_in_force(api)) {
        exchange_refuse(exchange, STATUS_NOT_FOUND, "there is no revision %s", exchange->segment);
        return;
    }
    cJSON *in = cJSON_CreateObject();
    cJSON_AddNumberToObject(in, "revision", id);
    live_answer(api, exchange, live_ask(api, exchange, "restore", in));
    cJSON_Delete(in);
}
