/* The plant's servers, and the station as they see it. */
#pragma once

#include "comms/server.h"
#include "regulator/daemon/station.h"

struct serving *serving_create(struct station *station);
void serving_free(struct serving *serving);

/* Starts and stops servers to match the plant, and leaves alone those whose settings are the same. */
void serving_update(struct serving *serving);

/* Returns why a server is not open, or NULL. Also counts their messages for the panel. */
const char *serving_watch(struct serving *serving);

void serving_add_status(const struct serving *serving, cJSON *out);
