#include "ui/web/http/exchange.h"

#include "core/text.h"
#include "regulator/daemon/access/places.h"
#include "ui/web/access/secrets.h"
#include "ui/web/http/parse.h"

#include <event2/bufferevent.h>
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>

static const char *const usual_headers[][2] = {
    {"Content-Security-Policy",
     "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"},
    {"X-Content-Type-Options", "nosniff"},
    {"X-Frame-Options", "DENY"},
    {"Referrer-Policy", "same-origin"},
    {"Cross-Origin-Resource-Policy", "same-origin"},
    {"Cache-Control", "no-store"},
};

const char *exchange_header(const struct exchange *exchange, const char *name)
{
    return evhttp_find_header(evhttp_request_get_input_headers(exchange->request), name);
}

const char *exchange_path(const struct exchange *exchange)
{
    const char *path = evhttp_uri_get_path(evhttp_request_get_evhttp_uri(exchange->request));
    return path ? path : "";
}

const char *exchange_query(const struct exchange *exchange)
{
    return evhttp_uri_get_query(evhttp_request_get_evhttp_uri(exchange->request));
}

enum evhttp_cmd_type exchange_method(const struct exchange *exchange)
{
    const enum evhttp_cmd_type method = evhttp_request_get_command(exchange->request);
    return method == EVHTTP_REQ_HEAD ? EVHTTP_REQ_GET : method;
}

bool exchange_parameter(struct exchange *exchange, const char *name, char *value, size_t size)
{
    if (parse_parameter(exchange_query(exchange), name, value, size) != PARSED_WRONG)
        return true;
    exchange_refuse(exchange, STATUS_BAD_REQUEST, "%s: expected plain text of at most %zu bytes", name, size - 1);
    return false;
}

void exchange_add_header(struct exchange *exchange, const char *name, const char *format, ...)
{
    char value[256];
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(value, sizeof value, format, arguments);
    va_end(arguments);
    evhttp_add_header(evhttp_request_get_output_headers(exchange->request), name, value);
}

static void clear(struct exchange *exchange)
{
    cJSON_Delete(exchange->body);
    exchange->body = NULL;
    exchange->request = NULL;
    exchange->abandon = NULL;
    exchange->waiter = NULL;
    exchange->active_ms = clock_monotonic_ms();
}

static void finish(struct exchange *exchange, enum http_status status, const char *type)
{
    struct evhttp_request *request = exchange->request;
    struct evkeyvalq *headers = evhttp_request_get_output_headers(request);
    for (size_t i = 0; i < COUNT(usual_headers); i++)
        if (!evhttp_find_header(headers, usual_headers[i][0]))
            evhttp_add_header(headers, usual_headers[i][0], usual_headers[i][1]);
    evhttp_add_header(headers, "Content-Type", type);
    /* libevent would send a body, and would take one that came with the request for the next request. */
    if (evhttp_request_get_command(request) == EVHTTP_REQ_HEAD) {
        evbuffer_drain(evhttp_request_get_output_buffer(request), SIZE_MAX);
        evhttp_add_header(headers, "Connection", "close");
    }
    evbuffer_drain(evhttp_request_get_input_buffer(request), SIZE_MAX);
    clear(exchange);
    struct evhttp_connection *connection = evhttp_request_get_connection(request);
    evhttp_send_reply(request, (int)status, status == STATUS_WRONG_VALUE ? "Unprocessable Content" : NULL, NULL);
    /* Or libevent would cut the answer short on finding that the client has shut its sending half. */
    if (connection)
        bufferevent_disable(evhttp_connection_get_bufferevent(connection), EV_READ);
}

static void free_sent(const void *bytes, size_t size, void *text)
{
    (void)bytes, (void)size;
    free(text);
}

void exchange_send(struct exchange *exchange, enum http_status status, const char *type, char *text)
{
    exchange->unsent = strlen(text);
    evbuffer_add_reference(evhttp_request_get_output_buffer(exchange->request), text, exchange->unsent, free_sent,
                           text);
    finish(exchange, status, type);
}

void exchange_send_constant(struct exchange *exchange, enum http_status status, const char *type, const void *bytes,
                            size_t size)
{
    if (size)
        evbuffer_add_reference(evhttp_request_get_output_buffer(exchange->request), bytes, size, NULL, NULL);
    finish(exchange, status, type);
}

void exchange_send_json(struct exchange *exchange, enum http_status status, cJSON *json)
{
    secrets_hide_in_json(json);
    char *text = cJSON_PrintUnformatted(json);
    cJSON_Delete(json);
    exchange_send(exchange, status, "application/json", text);
}

void exchange_refuse(struct exchange *exchange, enum http_status status, const char *format, ...)
{
    struct error error;
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(error.text, sizeof error.text, format, arguments);
    va_end(arguments);
    if (status == STATUS_UNAVAILABLE && exchange->role < ROLE_TECHNICIAN)
        places_hide(error.text, sizeof error.text);
    cJSON *json = cJSON_CreateObject();
    cJSON_AddStringToObject(json, "error", error.text);
    exchange_send_json(exchange, status, json);
}

void exchange_abandon(struct exchange *exchange)
{
    if (exchange->abandon)
        exchange->abandon(exchange->waiter);
    /* libevent frees a request with its connection, unless it has parted the two. */
    if (exchange->request && !evhttp_request_get_connection(exchange->request))
        evhttp_request_free(exchange->request);
    clear(exchange);
}
