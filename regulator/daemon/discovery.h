/* Tells Home Assistant of the station's points. */
#pragma once

#include "comms/mqtt/client.h"
#include "regulator/plant/plant.h"

void discovery_announce(struct mqtt_client *client, const struct plant *plant);
