/* The station on MQTT: what it publishes, and the commands that it takes. For the main thread. */
#pragma once

#include "regulator/daemon/station.h"

/* Follows the plant's [mqtt] section. Returns why the broker cannot be reached or what it refuses, or NULL. */
const char *fleet_tick(struct station *station);

void fleet_stop(struct station *station);
void fleet_add_status(const struct station *station, cJSON *out);
