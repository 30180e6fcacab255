/* What the plant file says of the web servers and their users. */
#pragma once

#include "comms/protocol.h"

enum { WEB_SERVERS = 4, WEB_USERS = 32, WEB_CLIENTS_MOST = 200, USER_NAME_SIZE = 44 };

enum role { ROLE_VIEWER, ROLE_OPERATOR, ROLE_TECHNICIAN };

/* By role, and then NULL. */
extern const char *const role_names[];

struct http_settings {
    const char *name, *protocol;
    struct endpoint listen;
    const char *cert_file, *key_file; /* "" without TLS */
    bool behind_proxy;
    int max_clients;
    int64_t idle_timeout_ms, session_time_ms;
};

struct user {
    const char *name;
    enum role role;
    const char *password; /* a hash */
};

struct web_settings {
    struct http_settings servers[WEB_SERVERS];
    struct user users[WEB_USERS];
    int server_count, user_count;
};

/* Reads [user] sections, and the [server] sections whose protocol is http. `others` are the remaining servers. */
void web_read(struct web_settings *settings, struct reader *reader, const struct server_settings *others,
              int other_count);

/* NULL for a name that no user has, in any letter case. */
const struct user *web_find_user(const struct web_settings *settings, const char *name);
