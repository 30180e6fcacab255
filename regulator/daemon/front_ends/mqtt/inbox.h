/* MQTT commands on their way to the plant. Each point has one place, which its last valid command takes. */
#pragma once

#include "comms/mqtt/client.h"
#include "regulator/daemon/requests/requests.h"

struct inbox;

struct inbox_status {
    uint64_t received, superseded, refused;
    size_t waiting;
    struct error refusal; /* the last */
};

struct inbox *inbox_create(struct scanner *scanner, struct storing *storing, struct requests *requests);
void inbox_free(struct inbox *inbox);

void inbox_add(struct inbox *inbox, struct mqtt_command *command);

/* Carries out those that have waited longest, as many as the store takes in one write. */
void inbox_carry_out(struct inbox *inbox);

/* It stays up to date for as long as the inbox lasts. */
const struct inbox_status *inbox_status(const struct inbox *inbox);
