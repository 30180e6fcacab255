/* Polls the devices of one wire in turn. It keeps no time of its own, so it runs in a thread or in a simulation. */
#pragma once

#include "io/driver.h"

enum poll_outcome { POLL_NONE, POLL_ANSWERED, POLL_FAILED };

struct polled {
    struct poll poll;
    void (*release)(struct poll *poll); /* kept here, as the plant may be freed first */
    int64_t due_ms;
    int failures;              /* in a row */
    enum poll_outcome outcome; /* of the last poll, until a wire has handed it in */
};

struct poller {
    struct polled *devices;
    size_t count;
    size_t turn;
    int64_t spare_until_ms; /* dead devices wait until then, and leave the line to the living */
};

/* Takes every device whose `line` this is; with no line to talk on, only the boards, on `bus`. */
void poller_init(struct poller *poller, const struct io_settings *io, int line_number, struct field *field,
                 struct bus *bus, struct line *line);
void poller_free(struct poller *poller);

/* Frees the driver's memory, unless that has been taken over. */
void polled_free(struct polled *device);

/* The next device that is due. With none, it lowers `*wait_ms` to the time until there is one. */
struct polled *poller_next(struct poller *poller, int64_t now_ms, int64_t *wait_ms);

bool poller_poll(struct polled *device, int64_t now_ms);

/* Counts the outcome in the device's health, and sets its next turn. */
void poller_account(struct poller *poller, struct polled *device, bool answered, int64_t end_ms);

/* Polls each device that is due, in no time. */
void poller_run(struct poller *poller, int64_t now_ms);
