/* A connection to the broker, in a thread of its own. It keeps only the newest of each topic, so an outage costs no
 * memory. */
#pragma once

#include "comms/mqtt/settings.h"

struct mqtt_client;

/* Messages that must all arrive, one after another. The client's thread calls these. */
struct mqtt_backlog {
    /* The next one, for the caller to free; or NULL. Until `delivered`, it begins at the same place. */
    char *(*next)(struct mqtt_backlog *backlog, const char **subtopic);
    void (*delivered)(struct mqtt_backlog *backlog);
};

struct mqtt_command {
    char point[48], value[48];
};

struct mqtt_status {
    bool connected;
    bool denied;         /* the broker refuses something under the station's own topic */
    const char *version; /* of the protocol; "" while it is not connected */
    uint64_t sent;
    struct error error; /* why it is not connected, once it has tried; or what the broker refuses */
};

/* It keeps a list of its retained topics in `folder`. Those on the list, under value/ or under `discovery_filter` that
 * are not given by the first sweep are removed. `backlog` and the filter may be NULL. */
struct mqtt_client *mqtt_open(const struct mqtt_settings *settings, struct mqtt_backlog *backlog, const char *folder,
                              const char *discovery_filter);
void mqtt_close(struct mqtt_client *client);

/* Has the broker retain a payload under a whole topic, now and after every reconnection. "" removes it. */
void mqtt_retain(struct mqtt_client *client, const char *topic, const char *payload);

/* With `remove`, removes every topic that has not been given since the last call. */
void mqtt_sweep(struct mqtt_client *client, bool remove);

/* All that have come since the last call, in order, for the caller to free. None is dropped. */
struct mqtt_command *mqtt_take_commands(struct mqtt_client *client, size_t *count);

struct mqtt_status mqtt_status(struct mqtt_client *client);
