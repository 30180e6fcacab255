#include "ui/web/http/clients.h"

#include "core/text.h"
#include "ui/web/access/cross_site.h"
#include "ui/web/http/headers.h"
#include "ui/web/http/parse.h"

#include <event2/event.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

/* For all clients together. */
enum { RECEIVED_BYTES_MOST = 2 << 20, UNSENT_BYTES_MOST = 4 << 20 };

/* What libevent takes to keep a header, besides its text. A usual request costs less than SMALL_BYTES. */
enum { HEADER_COST_BYTES = 112, SMALL_BYTES = 4096 };

struct client {
    LIST_ENTRY(client) link;
    struct clients *clients;
    struct bufferevent *stream;
    struct evhttp_connection *connection; /* NULL until adopted */
    struct evbuffer_cb_entry *counter;
    struct event *hangup;
    char peer[ADDRESS_SIZE];
    size_t received;      /* bytes that its input has taken since its last answer */
    int64_t receiving_ms; /* since when */
    struct exchange exchange;
};

struct clients {
    struct event_base *base;
    const struct http_settings *settings;
    exchange_handler *handler;
    void *context;
    LIST_HEAD(, client) all; /* the newest first */
    int count;
    uint64_t requests;
    struct event *review;
};

static void forget(struct client *client)
{
    LIST_REMOVE(client, link);
    client->clients->count--;
    free(client);
}

static void on_closed(struct evhttp_connection *connection, void *context)
{
    struct client *client = context;
    evhttp_connection_set_closecb(connection, NULL, NULL);
    evbuffer_remove_cb_entry(bufferevent_get_input(client->stream), client->counter);
    event_free(client->hangup);
    exchange_abandon(&client->exchange);
    forget(client);
}

static void drop(struct client *client)
{
    evhttp_connection_free(client->connection);
}

/* libevent does not read while an answer is owed, and so would not notice. Only a page is taken to have left:
 * a program may have shut just its sending half, which looks the same until it is answered. */
static void on_hangup(int socket, short what, void *context)
{
    (void)socket, (void)what;
    struct client *client = context;
    if (client->exchange.request)
        drop(client);
}

static void on_input(struct evbuffer *input, const struct evbuffer_cb_info *change, void *context)
{
    (void)input;
    struct client *client = context;
    if (!client->received)
        client->receiving_ms = clock_monotonic_ms();
    /* libevent takes each header out in two steps: its text, and its line end. */
    client->received += change->n_added + (change->n_deleted ? HEADER_COST_BYTES / 2 : 0);
    if (client->received > SMALL_BYTES)
        event_active(client->clients->review, 0, 0);
}

/* libevent 2.1 does not tell of a new connection, but makes it the argument of its stream's callbacks. */
static void adopt(struct client *client)
{
    struct bufferevent *stream = client->stream;
    void *connection;
    bufferevent_getcb(stream, NULL, NULL, NULL, &connection);
    if (connection) {
        char *peer;
        uint16_t port;
        client->connection = connection;
        evhttp_connection_set_closecb(connection, on_closed, client);
        evhttp_connection_get_peer(connection, &peer, &port);
        text_copy(client->peer, sizeof client->peer, peer);
        client->counter = evbuffer_add_cb(bufferevent_get_input(stream), on_input, client);
        client->hangup = event_new(client->clients->base, bufferevent_getfd(stream), EV_CLOSED, on_hangup, client);
    } else {
        forget(client);
    }
    bufferevent_decref(stream);
}

static void adopt_new(struct clients *clients)
{
    for (struct client *client = LIST_FIRST(&clients->all), *next; client && !client->connection; client = next) {
        next = LIST_NEXT(client, link);
        adopt(client);
    }
}

/* Behind a proxy, all have one peer. */
static const char *address_of(const struct client *client)
{
    return *client->exchange.address ? client->exchange.address : client->peer;
}

/* Higher for one that should give way sooner: of the address with most connections, with no login, or else idle. */
static int expendability(const struct client *client)
{
    int neighbours = 0;
    for (struct client *other = LIST_FIRST(&client->clients->all); other; other = LIST_NEXT(other, link))
        neighbours += !strcmp(address_of(other), address_of(client));
    return 4 * neighbours + (client->exchange.trusted ? !client->exchange.request : 2);
}

/* Of equals, the longest idle. The newest is spared, so that it can make its request. */
static struct client *most_expendable(const struct clients *clients)
{
    struct client *worst = NULL;
    int worst_score = 0;
    for (struct client *client = LIST_FIRST(&clients->all); client; client = LIST_NEXT(client, link)) {
        const int score = client == LIST_FIRST(&clients->all) ? 0 : expendability(client);
        if (!worst || score > worst_score ||
            (score == worst_score && client->exchange.active_ms <= worst->exchange.active_ms)) {
            worst = client;
            worst_score = score;
        }
    }
    return worst;
}

/* By size alone, many small requests that have stalled would keep a plant file out. */
static int64_t input_burden(const struct client *client, int64_t now_ms)
{
    return client->received > SMALL_BYTES ? (int64_t)client->received * (now_ms - client->receiving_ms + 1) : 0;
}

/* The one that is the greatest burden in too much input, or that has sat longest on too much output; or NULL. */
static struct client *memory_hog(const struct clients *clients)
{
    struct client *sender = NULL, *reader = NULL;
    size_t received = 0, unsent = 0;
    const int64_t now_ms = clock_monotonic_ms();
    for (struct client *client = LIST_FIRST(&clients->all); client; client = LIST_NEXT(client, link)) {
        /* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): it does not see that LIST_REMOVE takes a freed client out */
        received += client->received;
        unsent += client->exchange.unsent;
        if (!sender || input_burden(client, now_ms) > input_burden(sender, now_ms))
            sender = client;
        if (client->exchange.unsent && (!reader || client->exchange.active_ms <= reader->exchange.active_ms))
            reader = client;
    }
    if (received > RECEIVED_BYTES_MOST)
        return sender;
    return unsent > UNSENT_BYTES_MOST && unsent > reader->exchange.unsent ? reader : NULL;
}

static void enforce_limits(struct clients *clients)
{
    adopt_new(clients);
    while (clients->count > clients->settings->max_clients)
        drop(most_expendable(clients));
    for (struct client *hog; (hog = memory_hog(clients));)
        drop(hog);
}

static void on_review(int descriptor, short what, void *context)
{
    (void)descriptor, (void)what;
    enforce_limits(context);
}

struct clients *clients_create(struct event_base *base, const struct http_settings *settings, exchange_handler *handler,
                               void *context)
{
    struct clients *clients = allocate(1, sizeof *clients);
    *clients = (struct clients){.base = base, .settings = settings, .handler = handler, .context = context};
    clients->review = event_new(base, -1, 0, on_review, clients);
    return clients;
}

void clients_free(struct clients *clients)
{
    adopt_new(clients);
    while (clients->count)
        drop(LIST_FIRST(&clients->all));
    event_free(clients->review);
    free(clients);
}

void clients_add(struct clients *clients, struct bufferevent *stream)
{
    struct client *client = allocate(1, sizeof *client);
    *client = (struct client){.clients = clients,
                              .stream = stream,
                              .exchange = {.server = clients->settings, .active_ms = clock_monotonic_ms()}};
    bufferevent_incref(stream);
    LIST_INSERT_HEAD(&clients->all, client, link);
    clients->count++;
    event_active(clients->review, 0, 0);
}

static void on_sent(struct evhttp_request *request, void *context)
{
    (void)request;
    struct client *client = context;
    event_del(client->hangup);
    client->received = evbuffer_get_length(bufferevent_get_input(client->stream));
    client->exchange.unsent = 0;
    client->receiving_ms = client->exchange.active_ms = clock_monotonic_ms();
}

static void begin_exchange(struct client *client, struct evhttp_request *request)
{
    struct clients *clients = client->clients;
    struct exchange *exchange = &client->exchange;
    const struct evkeyvalq *headers = evhttp_request_get_input_headers(request);
    exchange->request = request;
    exchange->active_ms = clock_monotonic_ms();
    *exchange->user = '\0';
    exchange->role = ROLE_VIEWER;
    if (!clients->settings->behind_proxy ||
        !parse_forwarded(headers_forwarded_for(headers), exchange->address, sizeof exchange->address))
        text_copy(exchange->address, sizeof exchange->address, client->peer);
    evhttp_request_set_on_complete_cb(request, on_sent, client);
    clients->requests++;
    if (headers_give_plain_length(headers)) {
        clients->handler(clients->context, exchange);
    } else {
        exchange_add_header(exchange, "Connection", "close");
        exchange_refuse(exchange, STATUS_BAD_REQUEST, "the headers leave the body's length in doubt");
    }
    if (exchange->request && cross_site_is_from_page(exchange))
        event_add(client->hangup, NULL);
    event_active(clients->review, 0, 0);
}

void clients_serve(struct evhttp_request *request, void *context)
{
    struct clients *clients = context;
    adopt_new(clients);
    for (struct client *client = LIST_FIRST(&clients->all); client; client = LIST_NEXT(client, link)) {
        if (client->connection == evhttp_request_get_connection(request)) {
            begin_exchange(client, request);
            return;
        }
    }
}

void clients_tick(struct clients *clients)
{
    enforce_limits(clients);
    const int64_t oldest_ms = clock_monotonic_ms() - clients->settings->idle_timeout_ms;
    for (struct client *client = LIST_FIRST(&clients->all), *next; client; client = next) {
        next = LIST_NEXT(client, link);
        if (!client->exchange.request && client->exchange.active_ms < oldest_ms)
            drop(client);
    }
}

struct clients_status clients_status(const struct clients *clients)
{
    struct clients_status status = {.connected = clients->count, .requests = clients->requests};
    for (struct client *client = LIST_FIRST(&clients->all); client; client = LIST_NEXT(client, link))
        status.answering += client->exchange.request || client->exchange.unsent;
    return status;
}
