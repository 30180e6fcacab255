#include "comms/connection.h"

#include "comms/port.h"
#include "comms/server.h"
#include "core/clock.h"

#include <event2/event.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A client that has asked within this time is not pushed out by a new one. */
enum { BUSY_MS = 5 * SECOND_MS };

static struct connection *idlest(const struct server *server)
{
    struct connection *found = NULL;
    for (size_t i = 0; i < CONNECTIONS_MOST; i++) {
        struct connection *connection = server->connections[i];
        if (connection && connection->transport == TRANSPORT_TCP &&
            (!found || connection->active_ms < found->active_ms))
            found = connection;
    }
    return found;
}

static bool drop_idler(struct server *server, int64_t idle_ms)
{
    struct connection *connection = idlest(server);
    const bool idle = connection && clock_monotonic_ms() - connection->active_ms >= idle_ms;
    if (idle)
        connection_close(connection);
    return idle;
}

static void on_client(int listener, short what, void *context)
{
    (void)what;
    struct server *server = context;
    const int port = accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC), on = 1;
    if (port < 0) {
        /* With no descriptor left it would be called again at once. The upkeep starts it anew. */
        event_del(server->accepting);
    } else if (server->status.clients >= server->settings.max_clients && !drop_idler(server, BUSY_MS)) {
        close(port);
    } else {
        setsockopt(port, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
        connection_open(server, port, &server->settings.listen);
    }
}

static void open_endpoint(struct server *server, int port)
{
    const struct endpoint *listen = &server->settings.listen;
    if (port < 0)
        port =
            port_listen(listen, framing_or(listen->framing, server->settings.protocol->usual), &server->status.error);
    if (port >= 0 && listen->transport == TRANSPORT_TCP)
        server->accepting = event_new(server->base, server->listener = port, EV_READ | EV_PERSIST, on_client, server);
    else if (port >= 0)
        connection_open(server, port, listen);
}

static bool is_open(const struct server *server)
{
    return server->settings.listen.transport == TRANSPORT_TCP ? server->accepting != NULL : server->status.clients > 0;
}

static void take_care(int port, short what, void *context)
{
    (void)what;
    struct server *server = context;
    if (!is_open(server))
        open_endpoint(server, port);
    if (server->accepting)
        event_add(server->accepting, NULL);
    while (drop_idler(server, server->settings.idle_timeout_ms))
        continue;
    server->status.open = is_open(server);
}

struct server *server_open(struct event_base *base, const struct server_settings *settings, struct point_access *access,
                           void *context, int port)
{
    struct server *server = allocate(1, sizeof *server);
    *server = (struct server){.base = base, .access = access, .context = context};
    memcpy(&server->settings, settings, sizeof *settings);
    server->upkeep = event_new(base, -1, EV_PERSIST, take_care, server);
    event_add(server->upkeep, &(struct timeval){.tv_sec = 1});
    take_care(port, 0, server);
    return server;
}

void server_close(struct server *server)
{
    for (size_t i = 0; i < CONNECTIONS_MOST; i++)
        if (server->connections[i])
            connection_close(server->connections[i]);
    if (server->accepting) {
        event_free(server->accepting);
        close(server->listener);
    }
    event_free(server->upkeep);
    free(server);
}

struct server_status server_status(const struct server *server)
{
    return server->status;
}

const struct server_settings *server_settings_of(const struct server *server)
{
    return &server->settings;
}

bool server_has_heard(const struct server *server, uint8_t station)
{
    for (size_t i = 0; i < CONNECTIONS_MOST; i++)
        if (server->connections[i] && server->connections[i]->call.heard[station])
            return true;
    return false;
}

void server_pass_on(struct server *server, const struct call *call, uint8_t station, bool to_all)
{
    for (size_t i = 0; i < CONNECTIONS_MOST; i++) {
        struct connection *connection = server->connections[i];
        if (connection && &connection->call != call && (to_all || connection->call.heard[station]))
            connection_offer(connection, &call->reply);
    }
}
