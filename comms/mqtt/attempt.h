/* One attempt at a broker, from the name lookup on. libmosquitto's connect blocks, for minutes if the host is silent,
 * so it runs in a thread that nobody has to wait for. */
#pragma once

#include "comms/mqtt/access.h"
#include "core/thread.h"

struct mosquitto;

struct mqtt_target {
    struct endpoint broker;
    struct mqtt_access access;
    char client_id[MQTT_TEXT_SIZE];
    char will_topic[MQTT_TEXT_SIZE + 16]; /* gets "offline"; "" for none */
    uint32_t largest_packet;              /* that an MQTT 5 broker may send; 0 for any */
};

enum attempt_state { ATTEMPT_OPENING, ATTEMPT_OPEN, ATTEMPT_FAILED };

struct attempt {
    struct thread thread; /* its lock guards this group */
    enum attempt_state state;
    bool abandoned;

    /* The rest is the thread's while it is opening. */
    struct mqtt_target target;
    bool version5;
    struct mosquitto *mosquitto; /* whose user data is this attempt */
    struct error error;          /* the first */
    void *owner;
};

struct attempt *attempt_open(const struct mqtt_target *target, bool version5, void *owner);

/* Waits up to so long for the opening to end. Open means that CONNECT is on its way. */
enum attempt_state attempt_wait(struct attempt *attempt, int wait_ms);

void attempt_note_failure(struct attempt *attempt, const char *text);

/* Returns at once. It says no goodbye, so the broker publishes the last will after a clean stop too. */
void attempt_close(struct attempt *attempt);
