/* A thread for each wire, so that a dead device holds up neither the scan nor another wire. */
#pragma once

#include "core/thread.h"
#include "io/links/config.h"

struct links;

/* The lock of `scanner` protects `field`, and all that the threads share. */
struct links *links_create(struct field *field, struct thread *scanner);

/* With the lock held, once the field has been rewired. Each wire changes over after its poll, and a new one gets a
 * thread. Nothing is waited for. */
void links_configure(struct links *links, const struct io_config *config);

/* With the lock held: whether outputs that a reload has left behind are still being tried. `text` names those for which
 * that has failed so far. */
bool links_have_leftovers(const struct links *links, char *text, size_t size);

/* Ends the threads. Call it without the lock. */
void links_stop(struct links *links);
