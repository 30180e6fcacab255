#include "db/store.h"

#include "core/thread.h"
#include "db/writer.h"

#include <stdlib.h>
#include <string.h>

enum {
    RECORDS_QUEUED = 32768,
    FLUSH_MS = 45 * SECOND_MS, /* at most this much is lost with the power; shorter would wear the card */
};

struct batch {
    struct record records[RECORDS_QUEUED];
    size_t count;
    struct events events;
};

struct store {
    char *folder;
    bool simulation;
    struct thread thread;
    struct batch *filling; /* under the thread's lock, like the status */
    struct store_status status;

    struct batch *writing; /* the rest is the thread's own */
    sqlite3 *db;
    struct writer writer;
};

static void disconnect(struct store *store)
{
    writer_close(&store->writer);
    sqlite3_close(store->db);
    store->db = NULL;
}

static bool write_batch(struct store *store, struct error *error)
{
    struct batch *batch = store->writing;
    if (!store->db && database_open(store->folder, true, &store->db, error) != DATABASE_OPEN)
        return false;
    bool done = (store->writer.db || writer_open(&store->writer, store->db)) &&
                database_run(store->db, "BEGIN IMMEDIATE") &&
                writer_add_records(&store->writer, batch->records, batch->count);
    for (size_t i = 0; i < batch->events.count && done; i++)
        done = writer_add_event(&store->writer, &batch->events.item[i]);
    if (done && database_run(store->db, "COMMIT")) {
        batch->count = batch->events.count = 0;
        return true;
    }
    error_set(error, "%s/promos.db: %s", store->folder, sqlite3_errmsg(store->db));
    disconnect(store);
    return false;
}

static void *run(void *context)
{
    struct store *store = context;
    int64_t pause_ms = SECOND_MS;
    thread_lock(&store->thread);
    for (bool last = false; !last;) {
        if (store->filling->count < RECORDS_QUEUED / 2 || store->status.failing)
            thread_wait(&store->thread, pause_ms);
        last = store->thread.stopping;
        pause_ms = 2 * pause_ms < FLUSH_MS ? 2 * pause_ms : FLUSH_MS;
        if (!store->status.failing) {
            struct batch *full = store->filling;
            store->filling = store->writing;
            store->writing = full;
            thread_wake(&store->thread);
        }
        thread_unlock(&store->thread);
        struct error error = {""};
        const bool written = write_batch(store, &error);
        thread_lock(&store->thread);
        store->status.failing = !written;
        store->status.error = error;
    }
    thread_unlock(&store->thread);
    return NULL;
}

struct store *store_open(const char *folder, bool simulation, struct error *error)
{
    sqlite3 *db;
    if (database_open(folder, true, &db, error) == DATABASE_NEWER)
        return NULL;
    struct store *store = allocate(1, sizeof *store);
    store->folder = duplicate(folder);
    store->simulation = simulation;
    store->db = db;
    store->filling = allocate(1, sizeof *store->filling);
    store->writing = allocate(1, sizeof *store->writing);
    thread_init(&store->thread);
    thread_start(&store->thread, "store", run, store);
    return store;
}

bool store_close(struct store *store, struct error *error)
{
    thread_stop(&store->thread);
    const bool written = !store->status.failing;
    *error = store->status.error;
    disconnect(store);
    free(store->filling);
    free(store->writing);
    free(store->folder);
    free(store);
    return written;
}

void store_add_records(struct store *store, const struct record *records, size_t count)
{
    thread_lock(&store->thread);
    while (store->simulation && !store->status.failing && store->filling->count + count > RECORDS_QUEUED)
        thread_wait(&store->thread, SECOND_MS);
    struct batch *batch = store->filling;
    if (batch->count + count <= RECORDS_QUEUED) {
        memcpy(batch->records + batch->count, records, count * sizeof *records);
        batch->count += count;
        if (batch->count >= RECORDS_QUEUED / 2 && !store->status.failing)
            thread_wake(&store->thread);
    } else {
        store->status.lost += count;
    }
    thread_unlock(&store->thread);
}

void store_add_events(struct store *store, struct events *events)
{
    thread_lock(&store->thread);
    events_move(&store->filling->events, events);
    thread_unlock(&store->thread);
}

struct store_status store_status(struct store *store)
{
    thread_lock(&store->thread);
    const struct store_status status = store->status;
    thread_unlock(&store->thread);
    return status;
}
