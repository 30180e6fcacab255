/* Polls the devices of one wire in turn. It keeps no time of its own, so it runs in a thread or in a simulation. */
#pragma once

#include "io/driver.h"

struct polled {
    struct poll poll;
    int64_t due_ms;
};

struct poller {
    struct polled *devices;
    size_t count;
};

/* Takes every device whose `line` this is. */
void poller_init(struct poller *poller, const struct io_settings *io, int line, struct field *field, struct bus *bus);
void poller_free(struct poller *poller);

/* Polls one device and counts the outcome in its health. */
bool poller_poll(struct polled *device, int64_t now_ms);

/* Polls each device that is due. */
void poller_run(struct poller *poller, int64_t now_ms);
