/* One server's connections, held to its limits of number, time and memory. libevent 2.1 has none of these. */
#pragma once

#include "ui/web/http/exchange.h"

#include <event2/bufferevent.h>

/* It must end the exchange, now or later. */
typedef void exchange_handler(void *context, struct exchange *exchange);

struct clients;

/* The settings must outlive it, and may change. */
struct clients *clients_create(struct event_base *base, const struct http_settings *settings, exchange_handler *handler,
                               void *context);

/* Closes the connections. Call it before evhttp_free. */
void clients_free(struct clients *clients);

/* Takes note of the stream that libevent is about to make a connection of. */
void clients_add(struct clients *clients, struct bufferevent *stream);

/* The callback for evhttp_set_gencb, with the clients as its context. */
void clients_serve(struct evhttp_request *request, void *context);

/* Drops those that are past a limit. */
void clients_tick(struct clients *clients);

struct clients_status {
    int connected;
    int answering; /* an answer is owed, or on its way */
    uint64_t requests;
};
struct clients_status clients_status(const struct clients *clients);
