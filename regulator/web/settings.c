#include "regulator/web/settings.h"

#include "comms/protocols.h"
#include "core/text.h"
#include "regulator/web/password.h"

#include <arpa/inet.h>
#include <string.h>

const char *const role_names[] = {"viewer", "operator", "technician", NULL};

static bool parse_hash(const char *text, void *field, struct error *error)
{
    *(const char **)field = text;
    return password_hash_check(text, error);
}

static const struct setting http_settings[] = {
    TEXT(struct http_settings, protocol, .required = true),
    CUSTOM(struct http_settings, listen, .parse = endpoint_parse, .required = true),
    TEXT(struct http_settings, cert_file, .fallback = ""),
    TEXT(struct http_settings, key_file, .fallback = ""),
    FLAG(struct http_settings, behind_proxy, .fallback = "no"),
    INTEGER(struct http_settings, max_clients, .fallback = "128", .low = 1, .high = WEB_CLIENTS_MOST),
    DURATION(struct http_settings, idle_timeout, .fallback = "30s", .low = SECOND_MS, .high = HOUR_MS),
    DURATION(struct http_settings, session_time, .fallback = "12h", .low = SECOND_MS, .high = 30.0 * DAY_MS),
    {0},
};

static const struct setting user_settings[] = {
    CHOICE(struct user, role, .choices = role_names, .required = true),
    CUSTOM(struct user, password, .parse = parse_hash, .required = true),
    {0},
};

enum reach { REACH_UNKNOWN, REACH_LOOPBACK, REACH_NETWORK };

/* A name is not looked up: its answer could change after the file was checked. */
static enum reach reach_of(const char *host)
{
    struct in_addr four;
    struct in6_addr six;
    if (text_is(host, "localhost"))
        return REACH_LOOPBACK;
    if (inet_pton(AF_INET, host, &four) == 1)
        return ntohl(four.s_addr) >> 24 == IN_LOOPBACKNET ? REACH_LOOPBACK : REACH_NETWORK;
    if (inet_pton(AF_INET6, host, &six) == 1)
        return IN6_IS_ADDR_LOOPBACK(&six) ? REACH_LOOPBACK : REACH_NETWORK;
    return REACH_UNKNOWN;
}

static void read_server(struct http_settings *server, struct reader *reader, struct section *section)
{
    server->name = *section->name ? section->name : "server";
    if (!settings_read(reader, section, http_settings, server) ||
        !endpoint_check(&server->listen, OVER(TRANSPORT_TCP), reader, section, "listen"))
        return;
    const enum reach reach = reach_of(server->listen.place);
    if (!*server->cert_file != !*server->key_file)
        settings_error(reader, section, *server->cert_file ? "cert_file" : "key_file",
                       "TLS needs both cert_file and key_file");
    else if (reach == REACH_UNKNOWN)
        settings_error(reader, section, "listen", "expected an address such as 127.0.0.1 or 0.0.0.0, not a name");
    else if (reach == REACH_NETWORK && !*server->cert_file && !server->behind_proxy)
        settings_error(reader, section, "listen",
                       "passwords would cross the network unencrypted; give cert_file and key_file for TLS, "
                       "or say behind_proxy = yes");
}

static void add_server(struct web_settings *settings, struct reader *reader, struct section *section,
                       const struct server_settings *others, int other_count)
{
    struct http_settings *server = &settings->servers[settings->server_count++];
    read_server(server, reader, section);
    const char *rival = NULL;
    for (const struct http_settings *earlier = settings->servers; earlier < server; earlier++)
        if (endpoint_same(&earlier->listen, &server->listen))
            rival = earlier->name;
    for (int i = 0; i < other_count; i++)
        if (endpoint_same(&others[i].listen, &server->listen))
            rival = others[i].name;
    if (rival && server->listen.port)
        settings_error(reader, section, "listen", "[server %s] already listens there", rival);
}

static void add_user(struct web_settings *settings, struct reader *reader, struct section *section)
{
    struct user *user = &settings->users[settings->user_count++];
    user->name = section->name;
    settings_read(reader, section, user_settings, user);
    /* HTTP Basic ends the name at a colon. */
    if (!*user->name || strchr(user->name, ':'))
        problem_error(reader->problems, section->line, "a user needs a name with no colon, as in [user caretaker]");
}

void web_read(struct web_settings *settings, struct reader *reader, const struct server_settings *others,
              int other_count)
{
    int server_line = 0;
    for (size_t i = 0; i < reader->document->count; i++) {
        struct section *section = &reader->document->sections[i];
        const bool is_user = text_is(section->kind, "user");
        if (is_user && settings->user_count < WEB_USERS) {
            add_user(settings, reader, section);
        } else if (server_is_http(section) && settings->server_count < WEB_SERVERS) {
            add_server(settings, reader, section, others, other_count);
            server_line = section->line;
        } else if (is_user || server_is_http(section)) {
            problem_error(reader->problems, section->line, "more than %d %s", is_user ? WEB_USERS : WEB_SERVERS,
                          is_user ? "users" : "web servers");
            settings_skip(section);
        }
    }
    if (server_line && !settings->user_count)
        problem_warning(reader->problems, server_line, "there is no [user], so nobody can log in to this server");
}

const struct user *web_find_user(const struct web_settings *settings, const char *name)
{
    for (int i = 0; i < settings->user_count; i++)
        if (text_is(settings->users[i].name, name))
            return &settings->users[i];
    return NULL;
}
