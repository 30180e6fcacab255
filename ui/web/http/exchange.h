/* A request and its answer. A connection has one at a time. */
#pragma once

#include "core/json.h"
#include "regulator/web/settings.h"
#include "ui/web/access/digest.h"

#include <event2/buffer.h>
#include <event2/http.h>

enum http_status {
    STATUS_OK = 200,
    STATUS_NOT_MODIFIED = 304,
    STATUS_BAD_REQUEST = 400,
    STATUS_NO_LOGIN = 401,
    STATUS_FORBIDDEN = 403,
    STATUS_NOT_FOUND = 404,
    STATUS_WRONG_METHOD = 405,
    STATUS_CONFLICT = 409,
    STATUS_TOO_LARGE = 413,
    STATUS_WRONG_VALUE = 422,
    STATUS_UNAVAILABLE = 503,
};

enum { ADDRESS_SIZE = 46 };

struct exchange {
    struct evhttp_request *request; /* NULL unless an answer is owed */
    const struct http_settings *server;
    char address[ADDRESS_SIZE]; /* of the client, also through a proxy */
    char user[USER_NAME_SIZE];  /* "" with no login */
    enum role role;
    char segment[128]; /* what stood for the {word} of the route's path */
    cJSON *body;       /* of a POST or PUT: always an object */

    /* Whoever answers later sets these, to be told if the client leaves first. The exchange is then gone. */
    void (*abandon)(void *waiter);
    void *waiter;

    /* These last as long as the connection. */
    bool trusted;                /* it has shown a login */
    uint8_t proven[DIGEST_SIZE]; /* the Basic credentials that were right on it */
    size_t unsent;               /* bytes that its last answer takes in memory */
    int64_t active_ms;           /* its start, its last request or its last answer */
};

/* NULL if absent. */
const char *exchange_header(const struct exchange *exchange, const char *name);

/* Both are still percent-encoded. */
const char *exchange_path(const struct exchange *exchange);
const char *exchange_query(const struct exchange *exchange);

/* HEAD reads as GET. */
enum evhttp_cmd_type exchange_method(const struct exchange *exchange);

/* Reads a parameter, as "" if it is absent. If it is wrong, this answers so and returns false. */
bool exchange_parameter(struct exchange *exchange, const char *name, char *value, size_t size);

PRINTF(3, 4) void exchange_add_header(struct exchange *exchange, const char *name, const char *format, ...);

/* Each of these ends the exchange, and takes over what it sends. JSON has its secrets hidden. */
void exchange_send(struct exchange *exchange, enum http_status status, const char *type, char *text);
void exchange_send_json(struct exchange *exchange, enum http_status status, cJSON *json);
PRINTF(3, 4) void exchange_refuse(struct exchange *exchange, enum http_status status, const char *format, ...);

/* The bytes must last for ever. */
void exchange_send_constant(struct exchange *exchange, enum http_status status, const char *type, const void *bytes,
                            size_t size);

/* Ends it with no answer, for the connection is closing. */
void exchange_abandon(struct exchange *exchange);
