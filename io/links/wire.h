/* One wire and its devices. It works on a field of its own, and touches the scan's only to copy. It has no thread and
 * keeps no time. One turn is: wire_fetch, wire_next, poller_poll, wire_account, wire_hand_in. */
#pragma once

#include "io/links/leftover.h"

struct wire {
    struct io_config config;
    struct label name; /* of its first device, by which a wire with no link is known */
    struct line line;
    struct bridge bridge;
    struct poller poller;
    struct field field;
    struct leftover *leftovers;
    bool leftover_went_last;
};

/* Opens nothing yet. `interrupt` is as in struct line. */
struct wire *wire_create(const struct io_config *config, int line_number, int interrupt);
void wire_free(struct wire *wire);

/* Whether a device, of any configuration, is on this wire. */
bool wire_carries(const struct wire *wire, const struct device *device);

/* Changes to a new configuration, at any step of a turn but between wire_next and wire_account. The line stays open,
 * and a device that has not changed goes on as if nothing had happened. */
void wire_adopt(struct wire *wire, const struct io_config *config, int64_t now_ms);

/* Whether no device and no leftover is on it any more. */
bool wire_is_unused(const struct wire *wire);

/* These two copy from and to the scan's field, which must be of the wire's configuration. */
void wire_fetch(struct wire *wire, struct field *shared);
void wire_hand_in(struct wire *wire, struct field *shared);

/* As poller_next and poller_account, with the leftovers. */
struct polled *wire_next(struct wire *wire, int64_t now_ms, int64_t *wait_ms);
void wire_account(struct wire *wire, struct polled *device, bool answered, int64_t end_ms);

/* The outputs that a reload has left behind and that could not be made safe; "" for none. */
void wire_describe_leftovers(const struct wire *wire, char *text, size_t size);
