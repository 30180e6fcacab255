#include "ui/web/http/listener.h"

#include "core/text.h"
#include "ui/web/http/tls.h"

#include <errno.h>
#include <event2/bufferevent_ssl.h>
#include <event2/listener.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>

enum {
    HEADERS_LIMIT = 8 * 1024,
    BODY_LIMIT = DOCUMENT_LIMIT + DOCUMENT_LIMIT / 4, /* a plant file, with room for JSON's escapes */
    BACKLOG = 128,
    RETRY_MS = SECOND_MS,
    LAST_ANSWERS_MS = 5 * SECOND_MS,
};

struct listener {
    struct event_base *base;
    struct http_settings settings; /* its texts are the three below */
    char *name, *cert_file, *key_file;
    struct evhttp *http;
    struct evhttp_bound_socket *socket; /* NULL while it is closed */
    struct clients *clients;
    SSL_CTX *tls;
    uint64_t tls_stamp;
    int64_t retry_ms, retired_ms;
    struct error trouble;
};

static struct bufferevent *make_stream(struct event_base *base, void *context)
{
    struct listener *listener = context;
    struct bufferevent *stream = listener->tls
                                     ? bufferevent_openssl_socket_new(base, -1, SSL_new(listener->tls),
                                                                      BUFFEREVENT_SSL_ACCEPTING, BEV_OPT_CLOSE_ON_FREE)
                                     : bufferevent_socket_new(base, -1, BEV_OPT_CLOSE_ON_FREE);
    /* Memory has run out, and libevent would go on without TLS. */
    if (!stream)
        abort();
    clients_add(listener->clients, stream);
    return stream;
}

static void replace_text(char **text, const char *with)
{
    free(*text);
    *text = duplicate(with);
}

static void copy_settings(struct listener *listener, const struct http_settings *settings)
{
    replace_text(&listener->name, settings->name);
    replace_text(&listener->cert_file, settings->cert_file);
    replace_text(&listener->key_file, settings->key_file);
    listener->settings = *settings;
    listener->settings.protocol = "http";
    listener->settings.name = listener->name;
    listener->settings.cert_file = listener->cert_file;
    listener->settings.key_file = listener->key_file;
}

struct listener *listener_create(struct event_base *base, const struct http_settings *settings,
                                 exchange_handler *handler, void *context)
{
    struct listener *listener = allocate(1, sizeof *listener);
    listener->base = base;
    copy_settings(listener, settings);
    listener->clients = clients_create(base, &listener->settings, handler, context);
    listener->http = evhttp_new(base);
    evhttp_set_max_headers_size(listener->http, HEADERS_LIMIT);
    evhttp_set_max_body_size(listener->http, BODY_LIMIT);
    evhttp_set_allowed_methods(listener->http, EVHTTP_REQ_GET | EVHTTP_REQ_HEAD | EVHTTP_REQ_POST | EVHTTP_REQ_PUT |
                                                   EVHTTP_REQ_DELETE | EVHTTP_REQ_PATCH | EVHTTP_REQ_OPTIONS);
    /* The clients' own deadlines come first. */
    evhttp_set_timeout(listener->http, DAY_S);
    evhttp_set_bevcb(listener->http, make_stream, listener);
    evhttp_set_gencb(listener->http, clients_serve, listener->clients);
    return listener;
}

void listener_free(struct listener *listener)
{
    clients_free(listener->clients);
    evhttp_free(listener->http);
    SSL_CTX_free(listener->tls);
    free(listener->name);
    free(listener->cert_file);
    free(listener->key_file);
    free(listener);
}

bool listener_adopt(struct listener *listener, const struct http_settings *settings)
{
    if (listener->retired_ms || !endpoint_same(&listener->settings.listen, &settings->listen) ||
        !*listener->cert_file != !*settings->cert_file)
        return false;
    copy_settings(listener, settings);
    listener->retry_ms = 0;
    return true;
}

bool listener_retire(struct listener *listener)
{
    if (listener->socket)
        evhttp_del_accept_socket(listener->http, listener->socket);
    listener->socket = NULL;
    if (!listener->retired_ms)
        listener->retired_ms = clock_monotonic_ms();
    return !clients_status(listener->clients).answering ||
           clock_monotonic_ms() - listener->retired_ms > LAST_ANSWERS_MS;
}

/* A certificate that cannot be read leaves the one before in use. */
static bool update_tls(struct listener *listener, struct error *error)
{
    const uint64_t stamp = tls_stamp(listener->cert_file, listener->key_file);
    if (listener->tls && stamp == listener->tls_stamp)
        return true;
    SSL_CTX *tls = tls_load(listener->cert_file, listener->key_file, error);
    if (!tls)
        return false;
    SSL_CTX_free(listener->tls);
    listener->tls = tls;
    listener->tls_stamp = stamp;
    return true;
}

/* With no descriptor left, accepting would fail in a tight loop. The next tick tries again. */
static void on_accept_error(struct evconnlistener *socket, void *context)
{
    (void)context;
    evconnlistener_disable(socket);
}

static bool open_socket(struct listener *listener, struct error *error)
{
    const struct endpoint *listen = &listener->settings.listen;
    const struct addrinfo hints = {.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
    struct addrinfo *address;
    const int failure = getaddrinfo(text_is(listen->place, "localhost") ? "127.0.0.1" : listen->place,
                                    number_text(listen->port).text, &hints, &address);
    if (failure)
        return FAIL(error, "%s", gai_strerror(failure));
    struct evconnlistener *socket = evconnlistener_new_bind(
        listener->base, NULL, NULL, LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC | LEV_OPT_REUSEABLE, BACKLOG,
        address->ai_addr, (int)address->ai_addrlen);
    error_set(error, "%s", strerror(errno));
    freeaddrinfo(address);
    if (!socket)
        return false;
    setsockopt(evconnlistener_get_fd(socket), IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    evconnlistener_set_error_cb(socket, on_accept_error);
    listener->socket = evhttp_bind_listener(listener->http, socket);
    return true;
}

static void keep_open(struct listener *listener)
{
    struct error error;
    const bool certified = !*listener->cert_file || update_tls(listener, &error);
    if (certified && (listener->socket || open_socket(listener, &error)))
        *listener->trouble.text = '\0';
    else if (listener->socket)
        error_set(&listener->trouble, "%s keeps its old certificate: %s", listener->name, error.text);
    else
        error_set(&listener->trouble, "%s cannot listen: %s", listener->name, error.text);
    if (listener->socket)
        evconnlistener_enable(evhttp_bound_socket_get_listener(listener->socket));
}

const char *listener_tick(struct listener *listener)
{
    clients_tick(listener->clients);
    if (clock_monotonic_ms() >= listener->retry_ms) {
        listener->retry_ms = clock_monotonic_ms() + RETRY_MS;
        keep_open(listener);
    }
    return *listener->trouble.text ? listener->trouble.text : NULL;
}

void listener_describe(const struct listener *listener, cJSON *list)
{
    if (listener->retired_ms)
        return;
    const struct clients_status status = clients_status(listener->clients);
    char listen[200];
    endpoint_describe(&listener->settings.listen, listen, sizeof listen);
    cJSON *item = json_append_object(list);
    cJSON_AddStringToObject(item, "server", listener->name);
    cJSON_AddStringToObject(item, "protocol", listener->settings.protocol);
    cJSON_AddStringToObject(item, "listen", listen);
    cJSON_AddStringToObject(item, "state", listener->socket ? "open" : "closed");
    cJSON_AddNumberToObject(item, "clients", status.connected);
    cJSON_AddNumberToObject(item, "requests", (double)status.requests);
    cJSON_AddNumberToObject(item, "noise_bytes", 0);
    cJSON_AddStringToObject(item, "detected", "");
}
