/* Keeps a connection to a broker: MQTT 5 where the broker has it, else 3.1.1. One thread calls all of this. */
#pragma once

#include "comms/mqtt/attempt.h"

struct mqtt_message {
    const char *topic, *payload;
    size_t size;
    bool retained; /* it comes from the broker's store, and may be of any age */
};

/* mqtt_session_step calls these. `refusal` is NULL where the broker has agreed. */
struct mqtt_handlers {
    void (*connected)(void *context);
    void (*message)(void *context, const struct mqtt_message *message);
    void (*subscribed)(void *context, int id, const char *refusal);
    void (*published)(void *context, int id, const char *refusal); /* NULL for one that only listens */
};

/* Fill in the first group, and start the rest from zero. It must stay where it is. */
struct mqtt_session {
    struct mqtt_target target;
    const struct mqtt_handlers *handlers;
    void *context;
    int longest_pause_ms; /* between attempts; up to as much again is added at random */

    struct attempt *attempt; /* NULL between attempts */
    bool connected;
    struct error error; /* why not, once it has tried */
    int doubts;         /* of the broker's MQTT 5 */
    bool refused, open;
    int pause_ms;
    int64_t due_ms; /* the next attempt, or the end of this one */
};

/* Does what is due, waiting up to so long for the broker; between attempts it does not wait. Returns whether the broker
 * has sent more. */
bool mqtt_session_step(struct mqtt_session *session, int wait_ms);

void mqtt_session_close(struct mqtt_session *session);

/* "5" or "3.1.1"; "" while it is not connected. */
const char *mqtt_session_version(const struct mqtt_session *session);

/* The rest is for a session that is connected. These two return an id, or 0 if nothing was sent. `refusal` then tells
 * why, unless the connection has broken. */
int mqtt_session_publish(struct mqtt_session *session, const char *topic, const char *payload, bool retain,
                         const char **refusal);
int mqtt_session_subscribe(struct mqtt_session *session, const char *filter, int qos, const char **refusal);

/* Asks for what is retained under a filter, and in MQTT 5 also for what other clients publish there. */
void mqtt_session_watch(struct mqtt_session *session, const char *filter);
