/* The thread that writes the state folder. Others only hand it things, so a slow or failing disk delays nobody. */
#pragma once

#include "core/process/events.h"
#include "db/decisions.h"
#include "db/history/outbox.h"
#include "db/history/recorder.h"
#include "db/retained_copy.h"
#include "db/stored.h"

/* At most this much history is lost with the power. Shorter would wear the card. */
enum { STORE_FLUSH_MS = 50 * SECOND_MS };

struct store;

enum store_use {
    STORE_CONTROLLER, /* also checks the files for damage, and writes nothing to the database before store_release */
    STORE_SIMULATION, /* makes its caller wait when the queue is full, and does not wait for the disk */
    STORE_COMMAND,
};

struct store_status {
    bool failing; /* the last write did */
    bool held;    /* another program has kept a transaction open for long */
    struct error error;
    int set_aside;     /* damaged databases */
    uint64_t answered; /* the newest ticket that has been written, or has failed to be */
    uint64_t lost;     /* records and events that found the queue full */
};

/* Returns NULL only for a database that must not be touched; any other trouble shows in the status. */
struct store *store_open(const char *folder, enum store_use use, struct error *error);

/* The database may be locked meanwhile, for the copy that upgrades it. */
bool store_is_starting(struct store *store);

/* Hands over what the database held, once. Until it has been read, gives false and only the error. */
bool store_take_stored(struct store *store, struct stored *stored);

/* Lets the database be written, once what it held has been taken up. */
void store_release(struct store *store);

/* Writes what is queued. Returns false if something could not be written. */
bool store_close(struct store *store, struct error *error);

void store_configure(struct store *store, const struct history_settings *settings);

void store_add_records(struct store *store, const struct record *records, size_t count);

/* Takes the text over. Returns false if there was no room for it. */
bool store_add_decisions(struct store *store, struct decision_part part);

/* Empties `events` into the queue. */
void store_add_events(struct store *store, struct events *events);

void store_add_revision(struct store *store, const struct revision *revision);

/* Names a revision that is stored already as the one whose stored copies are verified. */
void store_verify_against(struct store *store, const struct revision *revision);

/* Takes the texts over. Values that have a basis go only to the second copy, with their own `row_crc`. */
void store_set_retained(struct store *store, struct retained_copy values);

/* Takes over the text of the file driven-outputs, which is written at once, or removed if the text is empty. */
void store_set_driven(struct store *store, char *text);

/* They go with the next write. Until then, a restart only makes some rows be sent twice. */
void store_set_cursors(struct store *store, const struct cursors *cursors);

/* Asks for all that is queued to be written now, and returns a ticket. */
uint64_t store_commit(struct store *store);

/* Becomes readable when a ticket has been answered or the database has been read. store_status clears it. */
int store_descriptor(const struct store *store);

/* Also moves the store's own events, of damage found, to `notes`. */
struct store_status store_status(struct store *store, struct events *notes);
