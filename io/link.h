/* One wire and its thread. The thread works on a field of its own, and touches the scan's only to copy. */
#pragma once

#include "core/thread.h"
#include "io/boards/bridge.h"
#include "io/poller.h"

struct wire {
    struct line line;
    struct bridge bridge;
    struct poller poller;
    struct field field;
};

/* Opens nothing yet. `interrupt` is as in struct line. */
struct wire *wire_create(const struct io_settings *io, int line_number, int interrupt);
void wire_free(struct wire *wire);

struct links;

/* Starts a thread for every wire that is not emulated. `guard`'s lock protects `field`. */
struct links *links_start(const struct io_settings *io, struct field *field, struct thread *guard);

/* Gives the devices these last outputs, unless NULL, and ends the threads. Call it without the lock. */
void links_stop(struct links *links, const double *last_outputs);
