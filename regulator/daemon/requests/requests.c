#include "regulator/daemon/requests/requests.h"

#include "regulator/daemon/access/rights.h"
#include "regulator/daemon/requests/handlers.h"

#include <stdlib.h>
#include <string.h>

static const struct kind {
    const char *name;
    request_handler *serve;
    enum right right;
} kinds[] = {
    {"get", request_get, RIGHT_READ},
    {"status", request_status, RIGHT_READ},
    {"why", request_why, RIGHT_READ},
    {"layout", request_layout, RIGHT_READ},
    {"values", request_values, RIGHT_READ},
    {"settings", request_settings, RIGHT_READ},
    {"ack", request_ack, RIGHT_USE_PANEL},
    {"panel", request_panel, RIGHT_USE_PANEL},
    {"unlock", request_unlock, RIGHT_USE_PANEL},
    {"lock", request_lock, RIGHT_USE_PANEL},
    {"release", request_release, RIGHT_USE_PANEL},
    {"set", request_set, RIGHT_SET_POINT},
    {"hand", request_hand, RIGHT_HAND},
    {"set_key", request_set_key, RIGHT_SET_KEY},
    {"edit", request_edit, RIGHT_MAINTAIN},
    {"restore", request_restore, RIGHT_MAINTAIN},
    {"replace", request_replace, RIGHT_MAINTAIN},
    {"backup", request_backup, RIGHT_MAINTAIN},
    {"first_start", request_first_start, RIGHT_FIRST_START},
    {"mode", request_mode, RIGHT_MAINTAIN},
    {"recent", request_recent, RIGHT_MAINTAIN},
    {"apply", request_apply, RIGHT_ADMINISTER},
    {"flush", request_flush, RIGHT_ADMINISTER},
};

struct requests *requests_create(struct scanner *scanner, struct logger *logger, struct storing *storing,
                                 struct configuration *configuration, struct panel_lock *panel_lock, const char *folder,
                                 struct front_end_status front_ends)
{
    struct requests *requests = allocate(1, sizeof *requests);
    *requests = (struct requests){scanner, logger, storing, configuration, panel_lock, folder, front_ends};
    return requests;
}

void requests_free(struct requests *requests)
{
    free(requests);
}

static bool is_allowed(const struct requests *requests, const struct caller *caller, const struct action *action,
                       struct error *error)
{
    return rights_check(caller, action, scanner_plant(requests->scanner), scanner_in_first_start(requests->scanner),
                        error);
}

static const struct kind *find_kind(const char *name)
{
    for (const struct kind *kind = kinds; kind < kinds + COUNT(kinds); kind++)
        if (!strcmp(name, kind->name))
            return kind;
    return NULL;
}

bool requests_only_reads(const char *name)
{
    const struct kind *kind = find_kind(name);
    return kind && kind->right == RIGHT_READ;
}

static enum request_outcome dispatch(const struct requests *requests, struct request *request)
{
    const struct plant *plant = scanner_plant(requests->scanner);
    panel_lock_expire(requests->panel_lock, request->caller, &plant->panel);
    const struct kind *kind = find_kind(json_text(request->in, "do"));
    if (!kind)
        return REFUSE(request, REQUEST_UNKNOWN, "not a request that this controller knows");
    const struct action action = {.right = kind->right,
                                  .point = dictionary_find(&plant->dictionary, json_text(request->in, "point"), NULL),
                                  .section = json_text(request->in, "section"),
                                  .key = json_text(request->in, "key")};
    if (!is_allowed(requests, request->caller, &action, &request->error))
        return REQUEST_NOT_ALLOWED;
    return kind->serve(requests, request);
}

struct answer requests_serve(struct requests *requests, struct caller *caller, const cJSON *in)
{
    struct request request = {.caller = caller, .in = in, .out = cJSON_CreateObject()};
    const enum request_outcome outcome = dispatch(requests, &request);
    if (outcome != REQUEST_DONE)
        cJSON_AddStringToObject(request.out, "error", request.error.text);
    logger_flush(requests->logger);
    return (struct answer){outcome, request.out, request.durable};
}

bool requests_may_set(const struct requests *requests, const struct caller *caller, point_id point, struct error *error)
{
    return is_allowed(requests, caller, &(struct action){.right = RIGHT_SET_POINT, .point = point}, error);
}

enum request_outcome requests_check_set(const struct requests *requests, const struct caller *caller, point_id point,
                                        double value, struct error *error)
{
    if (!requests_may_set(requests, caller, point, error))
        return REQUEST_NOT_ALLOWED;
    return configuration_may_write(requests->configuration, point, value, error) ? REQUEST_DONE : REQUEST_WRONG_VALUE;
}

enum request_outcome requests_set(struct requests *requests, const struct caller *caller, point_id point, double value,
                                  struct error *error)
{
    if (!requests_may_set(requests, caller, point, error))
        return REQUEST_NOT_ALLOWED;
    return configuration_write(requests->configuration, point, value, caller->who, error) ? REQUEST_DONE
                                                                                          : REQUEST_WRONG_VALUE;
}
