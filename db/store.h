/* The thread that owns the database. Others only hand it things, so a slow or failing disk delays nobody. */
#pragma once

#include "core/events.h"
#include "db/recorder.h"

struct store;

struct store_status {
    bool failing;
    struct error error;
    uint64_t lost; /* records and events that found the queue full */
};

/* A simulation's store makes its caller wait when the queue is full, and does not wait for the disk.
 * Returns NULL only for a database that must not be touched; any other trouble shows in the status. */
struct store *store_open(const char *folder, bool simulation, struct error *error);

/* Writes what is queued. Returns false if something could not be written. */
bool store_close(struct store *store, struct error *error);

void store_add_records(struct store *store, const struct record *records, size_t count);

/* Empties `events` into the queue. */
void store_add_events(struct store *store, struct events *events);

struct store_status store_status(struct store *store);
