#include "ui/web/api/login.h"

#include "core/text.h"

#include <inttypes.h>
#include <string.h>

/* Browsers share cookies between the ports of a host, where two stations would log each other's users out. */
static struct label cookie_name(const struct exchange *exchange)
{
    struct label name;
    text_format(name.text, sizeof name.text, "promos%d", exchange->server->listen.port);
    return name;
}

static bool read_token(const struct exchange *exchange, char token[SESSION_TOKEN_SIZE])
{
    return parse_cookie(exchange_header(exchange, "Cookie"), cookie_name(exchange).text, token, SESSION_TOKEN_SIZE);
}

static bool is_encrypted(const struct exchange *exchange)
{
    const char *scheme = exchange_header(exchange, "X-Forwarded-Proto"), *origin = exchange_header(exchange, "Origin");
    if (*exchange->server->cert_file)
        return true;
    return exchange->server->behind_proxy &&
           ((scheme && text_is(scheme, "https")) || (origin && !strncmp(origin, "https:", strlen("https:"))));
}

static void set_cookie(struct exchange *exchange, const char *token, int64_t lifetime_ms)
{
    exchange_add_header(exchange, "Set-Cookie", "%s=%s; Path=/; Max-Age=%" PRId64 "; HttpOnly; SameSite=Strict%s",
                        cookie_name(exchange).text, token, lifetime_ms / SECOND_MS,
                        is_encrypted(exchange) ? "; Secure" : "");
}

static void end_session(struct api *api, const struct exchange *exchange)
{
    char token[SESSION_TOKEN_SIZE];
    if (read_token(exchange, token))
        sessions_close(api->sessions, token);
}

const struct user *login_by_cookie(struct api *api, const struct exchange *exchange)
{
    char token[SESSION_TOKEN_SIZE];
    const char *name = read_token(exchange, token) ? sessions_find(api->sessions, token) : NULL;
    return name ? web_find_user(&api_plant(api)->web, name) : NULL;
}

void login_admit(struct exchange *exchange, const struct user *user)
{
    text_copy(exchange->user, sizeof exchange->user, user->name);
    exchange->role = user->role;
    exchange->trusted = true;
}

void api_session(struct api *api, struct exchange *exchange)
{
    cJSON *out = cJSON_CreateObject();
    cJSON_AddStringToObject(out, "user", exchange->user);
    cJSON_AddStringToObject(out, "role", role_names[exchange->role]);
    cJSON_AddStringToObject(out, "station", api_plant(api)->station.name);
    cJSON_AddStringToObject(out, "language", language_names[api_plant(api)->panel.language]);
    exchange_send_json(exchange, STATUS_OK, out);
}

static void on_checked(void *context, struct exchange *exchange, const struct user *user)
{
    struct api *api = context;
    if (!user) {
        exchange_refuse(exchange, STATUS_NO_LOGIN, "wrong name or password");
        return;
    }
    char token[SESSION_TOKEN_SIZE];
    end_session(api, exchange);
    sessions_open(api->sessions, user, exchange->server->session_time_ms, token);
    set_cookie(exchange, token, exchange->server->session_time_ms);
    login_admit(exchange, user);
    event_log(logger_notes(api->parts->logger), EVENT_ACCESS, POINT_NONE, user->name, "logged in from %s",
              exchange->address);
    logger_flush(api->parts->logger);
    api_session(api, exchange);
}

void api_login(struct api *api, struct exchange *exchange)
{
    struct credentials credentials;
    text_copy(credentials.user, sizeof credentials.user, json_text(exchange->body, "user"));
    text_copy(credentials.password, sizeof credentials.password, json_text(exchange->body, "password"));
    /* It would be kept while the check waits for its turn, and anyone may send one. */
    cJSON_Delete(exchange->body);
    exchange->body = NULL;
    passwords_check(api->passwords, exchange, &credentials, on_checked, api);
}

void api_logout(struct api *api, struct exchange *exchange)
{
    end_session(api, exchange);
    set_cookie(exchange, "", 0);
    exchange_send_json(exchange, STATUS_OK, cJSON_CreateObject());
}
