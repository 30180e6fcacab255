/* The table of the servers' protocols, and the [server] sections that choose from it. */
#pragma once

#include "comms/protocol.h"

/* Returns NULL, and says which there are, for an unknown name. */
const struct protocol *protocol_find(const char *name, struct error *error);

/* Such a [server] speaks no frames, and is read with the users. */
bool server_is_http(const struct section *section);

/* Reads the other [server] sections, and returns how many there are. */
int servers_read(struct server_settings servers[SERVERS], struct reader *reader);
