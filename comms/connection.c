#include "comms/connection.h"

#include "comms/port.h"
#include "core/clock.h"
#include "core/text.h"

#include <errno.h>
#include <event2/event.h>
#include <netdb.h>
#include <stdlib.h>
#include <unistd.h>

enum { QUIET_MS = 30, SHORTEST_RTU_GAP_MS = 2 /* 1.75 ms above 19200 Bd */ };

static void start_timer(struct event *timer, int ms)
{
    evtimer_add(timer, (&(struct timeval){.tv_sec = ms / SECOND_MS, .tv_usec = ms % SECOND_MS * 1000}));
}

/* Nothing more is read while a reply is under way, so a client that does not read fills only its own socket. */
static void enter(struct connection *connection, enum stage stage)
{
    if ((stage == CONNECTION_READING) != (connection->stage == CONNECTION_READING))
        stage == CONNECTION_READING ? event_add(connection->readable, NULL) : event_del(connection->readable);
    connection->stage = stage;
}

/* The functions that return bool give false once the connection is closed and gone. */

static bool send_reply(struct connection *connection)
{
    const struct frame *reply = &connection->call.reply;
    const uint8_t *rest = reply->bytes + connection->sent;
    const size_t left = reply->size - connection->sent;
    const bool datagram = connection->transport == TRANSPORT_UDP, serial = connection->transport == TRANSPORT_SERIAL;
    const ssize_t count =
        !left    ? 0
        : serial ? write(connection->port, rest, left)
                 : sendto(connection->port, rest, left, MSG_NOSIGNAL,
                          datagram ? (struct sockaddr *)&connection->peer : NULL, datagram ? connection->peer_size : 0);
    if (count < 0 && errno != EAGAIN && !datagram) {
        connection_close(connection);
        return false;
    }
    connection->sent += count > 0 ? (size_t)count : 0;
    if (connection->echo_timer && count > 0)
        start_timer(connection->echo_timer, framing_time_ms(connection->framing, reply->size) +
                                                echo_expect(&connection->echo, &connection->call.request, reply));
    /* A datagram or a serial reply that cannot go now would come too late anyway. */
    const bool waits = connection->sent < reply->size && connection->transport == TRANSPORT_TCP;
    if (waits)
        event_add(connection->writable, NULL);
    enter(connection, waits ? CONNECTION_SENDING : CONNECTION_READING);
    return true;
}

static bool begin_reply(struct connection *connection)
{
    connection->sent = 0;
    if (!connection->turn_ms || !connection->call.reply.size)
        return send_reply(connection);
    enter(connection, CONNECTION_TURNING);
    connection->reply_due_ms = clock_monotonic_ms() + connection->turn_ms;
    start_timer(connection->timer, connection->turn_ms);
    return true;
}

void connection_offer(struct connection *connection, const struct frame *frame)
{
    if (connection->stage != CONNECTION_READING)
        return;
    connection->call.reply = *frame;
    begin_reply(connection);
}

static void serve(struct connection *connection, bool quiet);

static void on_stored(void *context, const char *trouble)
{
    struct connection *connection = context;
    const struct protocol *protocol = connection->server->settings.protocol;
    if (trouble && protocol->refuse && connection->call.reply.size)
        protocol->refuse(&connection->call);
    else if (trouble)
        connection->call.reply.size = 0;
    connection->stage = CONNECTION_TURNING; /* no longer among the waiters */
    if (begin_reply(connection))
        serve(connection, false);
}

static bool answer(struct connection *connection)
{
    struct server *server = connection->server;
    struct call *call = &connection->call;
    server->status.requests++;
    echo_note_request(&connection->echo, connection->after_noise);
    connection->after_noise = false;
    connection->active_ms = clock_monotonic_ms();
    call->reply.size = 0;
    call->wrote = false;
    if (connection->transport == TRANSPORT_UDP)
        connection_name(connection);
    server->settings.protocol->answer(call);
    if (!call->wrote || !server->access->await(server->access, on_stored, connection))
        return begin_reply(connection);
    enter(connection, CONNECTION_STORING);
    return true;
}

static void serve(struct connection *connection, bool quiet)
{
    const struct protocol *protocol = connection->server->settings.protocol;
    const bool network = connection->transport != TRANSPORT_SERIAL;
    frame_measure *measure = network && protocol->measure_network ? protocol->measure_network : protocol->measure;
    struct frame_finder *finder = &connection->finder;
    const bool strict = protocol->strict && connection->transport == TRANSPORT_TCP;
    while (connection->stage == CONNECTION_READING && finder->count) {
        const bool echo_begun = !echo_remove(&connection->echo, finder) && !quiet;
        const bool found = !echo_begun && frame_finder_next(finder, measure, quiet, &connection->call.request);
        connection->after_noise |= finder->skipped > 0;
        connection->server->status.echoes = connection->echo.state == ECHO_PRESENT;
        connection->server->status.noise += finder->skipped;
        if (strict && finder->skipped) {
            connection_close(connection);
            return;
        }
        finder->skipped = 0;
        if (!found && !quiet && !strict && finder->count)
            start_timer(connection->timer, connection->quiet_ms);
        if (!found || !answer(connection))
            return;
    }
}

static void on_readable(int port, short what, void *context)
{
    (void)what;
    struct connection *connection = context;
    struct frame_finder *finder = &connection->finder;
    const bool datagram = connection->transport == TRANSPORT_UDP;
    finder->count = datagram ? 0 : finder->count;
    connection->peer_size = datagram ? sizeof connection->peer : connection->peer_size;
    const size_t room = frame_finder_room(finder);
    const ssize_t count =
        datagram ? recvfrom(port, finder->bytes, room, 0, (struct sockaddr *)&connection->peer, &connection->peer_size)
                 : read(port, finder->bytes + finder->count, room);
    if (count > 0) {
        finder->count += (size_t)count;
        serve(connection, datagram);
    } else if (!datagram && (count == 0 || (errno != EAGAIN && errno != EINTR))) {
        connection_close(connection);
    }
}

static void on_turn(int port, short what, void *context)
{
    (void)port;
    struct connection *connection = context;
    /* libevent's clock is a coarse one, so its timers may run out early. */
    if (connection->stage == CONNECTION_TURNING && clock_monotonic_ms() <= connection->reply_due_ms)
        start_timer(connection->timer, 1);
    else if (connection->stage == CONNECTION_READING)
        serve(connection, true);
    else if (connection->stage == (what & EV_TIMEOUT ? CONNECTION_TURNING : CONNECTION_SENDING) &&
             send_reply(connection))
        serve(connection, false);
}

static void on_no_echo(int port, short what, void *context)
{
    (void)port, (void)what;
    echo_give_up(&((struct connection *)context)->echo);
}

static void keep_rtu_rules(struct connection *connection)
{
    const int gap_ms = (framing_time_ms(connection->framing, 7) + 1) / 2; /* 3.5 characters */
    if (connection->turn_ms < gap_ms)
        connection->turn_ms = gap_ms;
    if (connection->turn_ms < SHORTEST_RTU_GAP_MS)
        connection->turn_ms = SHORTEST_RTU_GAP_MS;
    connection->echo_timer = evtimer_new(connection->server->base, on_no_echo, connection);
}

void connection_name(struct connection *connection)
{
    char host[64] = "";
    if (connection->peer_size)
        getnameinfo((struct sockaddr *)&connection->peer, connection->peer_size, host, sizeof host, NULL, 0,
                    NI_NUMERICHOST);
    text_format(connection->who, sizeof connection->who, "%s%s%s", connection->server->settings.name, *host ? " " : "",
                host);
}

struct connection *connection_open(struct server *server, int port, const struct endpoint *endpoint)
{
    struct connection *connection = allocate(1, sizeof *connection);
    struct connection **place = server->connections;
    while (*place)
        place++;
    *place = connection;
    const bool serial = endpoint->transport == TRANSPORT_SERIAL;
    connection->server = server;
    connection->port = port;
    connection->transport = endpoint->transport;
    connection->turn_ms = endpoint->turn_ms;
    if (serial)
        connection->framing = framing_or(endpoint->framing, server->settings.protocol->usual);
    if (serial && server->settings.protocol->rtu)
        keep_rtu_rules(connection);
    connection->quiet_ms = QUIET_MS + framing_time_ms(connection->framing, 4);
    connection->active_ms = clock_monotonic_ms();
    connection->call.settings = &server->settings;
    connection->call.access = server->access;
    connection->call.context = server->context;
    connection->call.who = connection->who;
    connection->readable = event_new(server->base, port, EV_READ | EV_PERSIST, on_readable, connection);
    connection->writable = event_new(server->base, port, EV_WRITE, on_turn, connection);
    connection->timer = evtimer_new(server->base, on_turn, connection);
    connection->peer_size = sizeof connection->peer;
    if (getpeername(port, (struct sockaddr *)&connection->peer, &connection->peer_size) != 0)
        connection->peer_size = 0;
    connection_name(connection);
    event_add(connection->readable, NULL);
    server->status.clients++;
    return connection;
}

void connection_close(struct connection *connection)
{
    struct server *server = connection->server;
    for (size_t i = 0; i < CONNECTIONS_MOST; i++)
        if (server->connections[i] == connection)
            server->connections[i] = NULL;
    if (connection->stage == CONNECTION_STORING)
        server->access->forget(server->access, connection);
    event_free(connection->readable);
    event_free(connection->writable);
    event_free(connection->timer);
    if (connection->echo_timer)
        event_free(connection->echo_timer);
    port_close(connection->port);
    server->status.clients--;
    free(connection);
}
