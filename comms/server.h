/* Serves one protocol at one endpoint, on libevent. No client can make it wait. */
#pragma once

#include "comms/protocol.h"
#include "comms/server_status.h"

struct event_base;
struct server;

/* It keeps trying to open its endpoint. `port` is a descriptor to take over instead, or -1. */
struct server *server_open(struct event_base *base, const struct server_settings *settings, struct point_access *access,
                           void *context, int port);
void server_close(struct server *server);

struct server_status server_status(const struct server *server);
const struct server_settings *server_settings_of(const struct server *server);

bool server_has_heard(const struct server *server, uint8_t station);

/* Sends a call's reply to the other connections: all, or those where the station has been heard. */
void server_pass_on(struct server *server, const struct call *call, uint8_t station, bool to_all);
