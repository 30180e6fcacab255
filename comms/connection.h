/* One peer of a server: a TCP client, or the whole of a serial line or UDP port. */
#pragma once

#include "comms/echo.h"
#include "comms/protocol.h"
#include "comms/server_status.h"

#include <sys/socket.h>

enum stage { CONNECTION_READING, CONNECTION_STORING, CONNECTION_TURNING, CONNECTION_SENDING };

struct connection {
    struct server *server;
    int port;
    enum transport transport;
    int quiet_ms, turn_ms;
    struct event *readable, *writable, *timer;
    int64_t reply_due_ms;
    struct framing framing;
    struct event *echo_timer; /* NULL unless echoes are passed over */
    struct echo_filter echo;
    bool after_noise; /* since the last request */
    struct frame_finder finder;
    struct call call;
    char who[96];
    enum stage stage;
    size_t sent;
    int64_t active_ms;
    struct sockaddr_storage peer;
    socklen_t peer_size;
};

enum { CONNECTIONS_MOST = 102 };

struct server {
    struct event_base *base;
    struct server_settings settings;
    struct point_access *access;
    void *context;
    struct server_status status;
    int listener;
    struct event *accepting, *upkeep;
    struct connection *connections[CONNECTIONS_MOST]; /* NULL where free */
};

/* Takes the descriptor over. There must be a free place. */
struct connection *connection_open(struct server *server, int port, const struct endpoint *endpoint);
void connection_close(struct connection *connection);

/* Names the writer, for the log, after the peer's address. */
void connection_name(struct connection *connection);

/* Sends a frame unasked, unless the connection is busy. */
void connection_offer(struct connection *connection, const struct frame *frame);
