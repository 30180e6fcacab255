/* A thread for each wire, so that a dead device holds up neither the scan nor another wire. */
#pragma once

#include "core/thread.h"
#include "io/links/config.h"

struct links;

/* The lock of `scanner` protects `field`, and all that the threads share. */
struct links *links_create(struct field *field, struct thread *scanner);

/* Before the first links_configure: takes up an earlier run's wiring, as if that were about to be reloaded. */
void links_inherit(struct links *links, const struct driven_outputs *driven);

/* With the lock held, once the field has been rewired. Each wire changes over after its poll, and a new one gets a
 * thread. Nothing is waited for. */
void links_configure(struct links *links, const struct io_config *config);

/* With the lock held: whether outputs that a reload has left behind are still being tried. `text` names those for which
 * that has failed so far. */
bool links_have_leftovers(const struct links *links, char *text, size_t size);

/* With the lock held: whether every wire has changed over, so that its leftovers are known. */
bool links_are_up_to_date(const struct links *links);

/* With the lock held: appends the leftovers' outputs. The caller releases their configurations. */
void links_list_driven(const struct links *links, struct driven_outputs **list, size_t *count);

/* Ends the threads. Call it without the lock. */
void links_stop(struct links *links);
