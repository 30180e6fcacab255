/* MQTT commands on their way to the plant. Each point has one place, which its last valid command takes. */
#pragma once

#include "comms/mqtt/client.h"
#include "regulator/daemon/station.h"

/* Start from zero. */
struct inbox {
    double value[POINT_COUNT];
    uint64_t arrival[POINT_COUNT]; /* of the command that waits, from 1; 0 for none */
    uint64_t received, superseded, refused;
    size_t waiting;
    struct error refusal; /* the last */
};

void inbox_add(struct inbox *inbox, const struct station *station, struct mqtt_command *command);

/* Carries out those that have waited longest, as many as the store takes in one write. */
void inbox_obey(struct inbox *inbox, struct station *station);
