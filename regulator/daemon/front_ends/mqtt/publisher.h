/* The station on MQTT: the connection that [mqtt] asks for, and what is published. Commands go to the inbox. */
#pragma once

#include "regulator/daemon/requests/requests.h"

struct publisher;

struct publisher *publisher_create(struct scanner *scanner, struct logger *logger, struct storing *storing,
                                   const struct configuration *configuration, struct requests *requests,
                                   struct store *store, const char *folder);

/* Closes the connection, too. */
void publisher_free(struct publisher *publisher);

/* Follows the plant's [mqtt] section. Returns why the broker cannot be reached or what it refuses, or NULL. */
const char *publisher_tick(struct publisher *publisher);

void publisher_add_status(const struct publisher *publisher, cJSON *out);
