#include "ui/web/api/routes.h"

#include "core/text.h"
#include "ui/web/access/cross_site.h"
#include "ui/web/api/files.h"
#include "ui/web/api/live.h"
#include "ui/web/api/login.h"
#include "ui/web/api/metrics.h"
#include "ui/web/api/plant_file.h"
#include "ui/web/past/routes.h"

#include <stdlib.h>
#include <string.h>

/* Only a technician's may be longer, for the plant file. */
enum { USUAL_BODY_LIMIT = 16 * 1024 };

/* docs/openapi.json describes each. */
static const struct route {
    enum evhttp_cmd_type method;
    const char *path;
    api_handler *serve;
    enum role role;
    bool is_public;
} routes[] = {
    {EVHTTP_REQ_POST, "/api/login", api_login, .is_public = true},
    {EVHTTP_REQ_POST, "/api/logout", api_logout, .role = ROLE_VIEWER},
    {EVHTTP_REQ_GET, "/api/session", api_session, .role = ROLE_VIEWER},
    {EVHTTP_REQ_GET, "/api/status", api_status, .role = ROLE_VIEWER},
    {EVHTTP_REQ_GET, "/api/alarms", api_alarms, .role = ROLE_VIEWER},
    {EVHTTP_REQ_GET, "/api/points", api_points, .role = ROLE_VIEWER},
    {EVHTTP_REQ_GET, "/api/points/{name}", api_point, .role = ROLE_VIEWER},
    {EVHTTP_REQ_PUT, "/api/points/{name}", api_set_point, .role = ROLE_OPERATOR},
    {EVHTTP_REQ_GET, "/api/why/{name}", api_why, .role = ROLE_VIEWER},
    {EVHTTP_REQ_POST, "/api/requests/{name}", api_request, .role = ROLE_VIEWER},
    {EVHTTP_REQ_GET, "/api/events", api_events, .role = ROLE_VIEWER},
    {EVHTTP_REQ_GET, "/api/history", api_history, .role = ROLE_VIEWER},
    {EVHTTP_REQ_GET, "/api/findings", api_findings, .role = ROLE_VIEWER},
    {EVHTTP_REQ_GET, "/api/energy", api_energy, .role = ROLE_VIEWER},
    {EVHTTP_REQ_GET, "/metrics", api_metrics, .role = ROLE_VIEWER},
    {EVHTTP_REQ_GET, "/api/plant", api_plant_text, .role = ROLE_TECHNICIAN},
    {EVHTTP_REQ_PUT, "/api/plant", api_replace_plant, .role = ROLE_TECHNICIAN},
    {EVHTTP_REQ_POST, "/api/plant/check", api_check_plant, .role = ROLE_TECHNICIAN},
    {EVHTTP_REQ_GET, "/api/revisions", api_revisions, .role = ROLE_TECHNICIAN},
    {EVHTTP_REQ_GET, "/api/revisions/{number}", api_revision, .role = ROLE_TECHNICIAN},
    {EVHTTP_REQ_POST, "/api/revisions/{number}/restore", api_restore, .role = ROLE_TECHNICIAN},
};

static bool has_path(const struct route *route, struct exchange *exchange)
{
    return parse_path(exchange_path(exchange), route->path, exchange->segment, sizeof exchange->segment);
}

static const struct route *find_route(struct exchange *exchange)
{
    for (const struct route *route = routes; route < routes + COUNT(routes); route++)
        if (route->method == exchange_method(exchange) && has_path(route, exchange))
            return route;
    return NULL;
}

static const char *method_name(enum evhttp_cmd_type method)
{
    if (method == EVHTTP_REQ_GET)
        return "GET";
    return method == EVHTTP_REQ_PUT ? "PUT" : "POST";
}

static void refuse_unrouted(struct exchange *exchange)
{
    struct label methods = {""};
    for (const struct route *route = routes; route < routes + COUNT(routes); route++)
        if (has_path(route, exchange))
            text_append(methods.text, sizeof methods.text, "%s%s", *methods.text ? ", " : "",
                        method_name(route->method));
    if (!*methods.text) {
        exchange_refuse(exchange, STATUS_NOT_FOUND, "there is nothing at this address");
        return;
    }
    exchange_add_header(exchange, "Allow", "%s", methods.text);
    exchange_refuse(exchange, STATUS_WRONG_METHOD, "this address takes %s", methods.text);
}

static void refuse_stranger(struct exchange *exchange, const char *cause)
{
    if (!cross_site_is_from_page(exchange))
        exchange_add_header(exchange, "WWW-Authenticate", "Basic realm=\"promos\", charset=\"UTF-8\"");
    exchange_refuse(exchange, STATUS_NO_LOGIN, "%s", cause);
}

/* cJSON would end a text at \u0000, and so take half a plant file for all of it. */
static bool is_plain_text(const char *text, size_t size)
{
    if (strlen(text) != size)
        return false;
    while (*text) {
        if (!strncmp(text, "\\u0000", strlen("\\u0000")))
            return false;
        text += !strncmp(text, "\\\\", 2);
        if (text_next_character(&text) == TEXT_MALFORMED)
            return false;
    }
    return true;
}

/* An empty body reads as an empty object. */
static bool read_body(struct exchange *exchange, struct evbuffer *input)
{
    const size_t size = evbuffer_get_length(input);
    char *text = allocate(size + 1, 1);
    evbuffer_remove(input, text, size);
    if (is_plain_text(text, size))
        exchange->body = cJSON_ParseWithOpts(size ? text : "{}", NULL, true);
    explicit_bzero(text, size);
    free(text);
    return cJSON_IsObject(exchange->body);
}

static void serve_route(struct api *api, struct exchange *exchange, const struct route *route, bool by_cookie)
{
    struct evbuffer *input = evhttp_request_get_input_buffer(exchange->request);
    const bool changes = route->method != EVHTTP_REQ_GET;
    struct error error;
    if (exchange->role < route->role)
        exchange_refuse(exchange, STATUS_FORBIDDEN, "the role %s may not do that", role_names[exchange->role]);
    else if (changes && !cross_site_check(exchange, by_cookie, &error))
        exchange_refuse(exchange, STATUS_FORBIDDEN, "%s", error.text);
    else if (route->role < ROLE_TECHNICIAN && evbuffer_get_length(input) > USUAL_BODY_LIMIT)
        exchange_refuse(exchange, STATUS_TOO_LARGE, "the body is longer than %d KiB", USUAL_BODY_LIMIT / 1024);
    else if (changes && !read_body(exchange, input))
        exchange_refuse(exchange, STATUS_BAD_REQUEST, "the body is not a JSON object in UTF-8");
    else
        route->serve(api, exchange);
}

static void serve_user(struct api *api, struct exchange *exchange, const struct user *user, bool by_cookie)
{
    login_admit(exchange, user);
    const struct route *route = find_route(exchange);
    if (route)
        serve_route(api, exchange, route, by_cookie);
    else if (!files_serve(exchange))
        refuse_unrouted(exchange);
}

static void on_basic_checked(void *context, struct exchange *exchange, const struct user *user)
{
    if (user)
        serve_user(context, exchange, user, false);
    else if (!files_serve(exchange))
        refuse_stranger(exchange, "wrong name or password");
}

void routes_serve(void *context, struct exchange *exchange)
{
    struct api *api = context;
    const struct route *route = find_route(exchange);
    const struct user *user = login_by_cookie(api, exchange);
    struct credentials credentials;
    if (route && route->is_public)
        serve_route(api, exchange, route, false);
    else if (user)
        serve_user(api, exchange, user, true);
    else if (parse_basic(exchange_header(exchange, "Authorization"), &credentials))
        passwords_check(api->passwords, exchange, &credentials, on_basic_checked, api);
    else if (!files_serve(exchange))
        refuse_stranger(exchange, "a login is needed");
}
