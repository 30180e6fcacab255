/* The plant's [server] sections, and the station as those servers see it. */
#pragma once

#include "regulator/daemon/requests/requests.h"

struct event_base;
struct protocol_servers;

struct protocol_servers *protocol_servers_create(struct event_base *base, struct scanner *scanner,
                                                 struct logger *logger, struct storing *storing,
                                                 struct requests *requests);
void protocol_servers_free(struct protocol_servers *servers);

/* Starts and stops servers to match the plant, and leaves alone those whose settings are the same. */
void protocol_servers_update(struct protocol_servers *servers);

/* Returns why a server is not open, or NULL. Also counts their messages. */
const char *protocol_servers_watch(struct protocol_servers *servers);

/* Those that a server had received at the last watch. */
int protocol_servers_messages(const struct protocol_servers *servers, int index);

void protocol_servers_add_status(const struct protocol_servers *servers, cJSON *out);
