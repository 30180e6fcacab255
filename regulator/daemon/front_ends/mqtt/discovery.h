/* Tells Home Assistant of the station's points. */
#pragma once

#include "comms/mqtt/client.h"
#include "regulator/plant/plant.h"

void discovery_announce(struct mqtt_client *client, const struct plant *plant);

/* What matches all of a station's announcements, for the caller to free; NULL if it makes none. */
char *discovery_filter(const struct mqtt_settings *settings);
