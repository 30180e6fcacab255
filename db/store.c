#include "db/store.h"

#include "core/clock.h"
#include "db/disk.h"
#include "db/integrity_check.h"

#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum {
    VERIFY_MS = 10 * SECOND_MS,
    RETRY_MS = 5 * SECOND_MS,
    START_PATIENCE_MS = 1500,
    READER_PATIENCE_MS = 20 * SECOND_MS,
    /* Events are written at once, but a chattering alarm must not wear the card: a burst, then one write in so long. */
    PROMPT_BURST = 30,
    PROMPT_EVERY_MS = 5 * MINUTE_MS,
};

struct store {
    enum store_use use;
    int notifier;
    struct integrity_check integrity_check;

    struct thread thread; /* its lock guards these */
    struct batch filling;
    struct history_settings settings;
    struct revision to_verify;
    uint64_t asked;
    struct store_status status;
    struct events notes;
    bool started_up;
    struct stored stored;
    bool read, taken, released;    /* the steps by which `stored` is handed over */
    struct retained_copy retained; /* the newest, until the thread takes it */
    char *driven;                  /* likewise */

    struct disk disk; /* the rest is the thread's own */
    struct batch writing;
    struct retained_copy copy;
    struct copy_schedule copy_schedule;
    char *driven_due; /* until it is written */
    int64_t driven_retry_ms;
    int64_t flush_due_ms, flush_pause_ms, verify_due_ms, prompt_spent_ms, unread_ms;
};

static bool is_crowded(const struct store *store)
{
    return !store->status.failing &&
           (store->filling.count >= RECORDS_QUEUED / 4 || store->filling.events.count >= EVENTS_QUEUED / 2 ||
            store->filling.decision_count >= DECISIONS_QUEUED / 2);
}

static bool is_urgent(const struct store *store)
{
    return store->thread.stopping || store->asked > store->status.answered || is_crowded(store);
}

static bool is_due(struct store *store, int64_t now_ms)
{
    if (is_urgent(store) || now_ms >= store->flush_due_ms)
        return true;
    if (!store->filling.events.count || store->status.failing ||
        store->prompt_spent_ms > now_ms + PROMPT_BURST * PROMPT_EVERY_MS)
        return false;
    store->prompt_spent_ms = (store->prompt_spent_ms > now_ms ? store->prompt_spent_ms : now_ms) + PROMPT_EVERY_MS;
    return true;
}

/* Returns true if something must be written again. */
static bool check_for_damage(struct store *store, int64_t now_ms)
{
    struct error damage;
    if (store->use != STORE_CONTROLLER)
        return false;
    if (store->disk.db && !store->integrity_check.thread.started)
        integrity_check_start(&store->integrity_check, store->disk.folder);
    if (!disk_has_outside_reader(&store->disk))
        store->unread_ms = now_ms;
    if (integrity_check_take_finding(&store->integrity_check, &damage)) {
        disk_set_aside(&store->disk, damage.text);
        return true;
    }
    if (now_ms < store->verify_due_ms || store->writing.revision_count)
        return false;
    store->verify_due_ms = now_ms + VERIFY_MS;
    return disk_verify(&store->disk);
}

static void update_copy(struct store *store, enum copy_need need, int64_t now_ms)
{
    if (store->disk.row_crc != NO_ROW)
        store->copy.row_crc = store->disk.row_crc;
    if (store->copy.text && copy_schedule_take(&store->copy_schedule, &store->copy, need, now_ms) &&
        !retained_copy_write(store->disk.folder, &store->copy))
        store->copy_schedule.text_crc = 0; /* so that it is tried again */
}

static void update_driven(struct store *store, int64_t now_ms)
{
    if (!store->driven_due || now_ms < store->driven_retry_ms)
        return;
    store->driven_retry_ms = now_ms + MINUTE_MS;
    if (!disk_write_driven(&store->disk, store->driven_due))
        return;
    free(store->driven_due);
    store->driven_due = NULL;
}

/* With the lock held, which it lets go of for the disk. */
static void read_stored(struct store *store, void (*read)(const char *folder, struct stored *stored))
{
    struct stored stored;
    thread_unlock(&store->thread);
    read(store->disk.folder, &stored);
    thread_lock(&store->thread);
    stored_free(&store->stored);
    store->stored = stored;
    store->read = stored.state != STORED_UNKNOWN;
    if (stored.retained)
        store->disk.row_crc = text_crc(stored.retained);
    eventfd_write(store->notifier, 1);
}

/* Likewise. Other programs expect the tables to be there once the controller is ready. */
static void start_up(struct store *store)
{
    read_stored(store, stored_read);
    const bool opens = store->read && !store->stored.without_locks;
    const bool copies = opens && store->stored.outdated_pages;
    /* Control may start before a long copy ends, and then finds the database locked. */
    store->stored.without_locks |= copies;
    const char *plant_text = store->stored.revision.text;
    const double max_size = copies ? history_max_size(plant_text ? plant_text : "") : 0;
    thread_unlock(&store->thread);
    if (copies)
        disk_update_page_size(&store->disk, max_size);
    if (opens)
        disk_connect(&store->disk);
    thread_lock(&store->thread);
    store->stored.without_locks &= !copies;
    events_move(&store->notes, &store->disk.notes);
    store->started_up = true;
    thread_wake(&store->thread);
}

/* Likewise. */
static void take_turn(struct store *store)
{
    const int64_t now_ms = clock_monotonic_ms();
    const uint64_t ticket = store->asked;
    const bool released = store->released, stopping = store->thread.stopping, asked = ticket > store->status.answered;
    bool due = is_due(store, now_ms), failing = store->status.failing;
    struct error error = store->stored.error;
    if (store->retained.text) {
        retained_copy_free(&store->copy);
        store->copy = store->retained;
        store->retained = (struct retained_copy){0};
    }
    if (store->driven) {
        free(store->driven_due);
        store->driven_due = store->driven;
        store->driven = NULL;
        store->driven_retry_ms = now_ms;
    }
    if (store->to_verify.text) {
        revision_free(&store->disk.newest);
        store->disk.newest = store->to_verify;
        store->to_verify = (struct revision){0};
    }
    if (due) {
        batch_move(&store->writing, &store->filling);
        store->status.lost += store->writing.events.lost;
        store->writing.events.lost = 0;
        store->disk.settings = store->settings;
        thread_wake(&store->thread);
    }
    thread_unlock(&store->thread);
    update_driven(store, now_ms);
    /* A copy that still has its basis would be added to the new row a second time, after a crash between the two. */
    if (!store->copy_schedule.written || store->copy_schedule.basis_crc)
        update_copy(store, COPY_SPARINGLY, now_ms);
    due |= released && check_for_damage(store, now_ms);
    if (due && released)
        failing = !disk_write(&store->disk, &store->writing, &error);
    else if (due)
        failing = true;
    if (due && !released)
        disk_write_backup(&store->disk, &store->writing);
    if (stopping || (failing && asked))
        update_copy(store, COPY_NOW, now_ms);
    else
        update_copy(store, failing ? COPY_REGULARLY : COPY_SPARINGLY, now_ms);
    thread_lock(&store->thread);
    store->status.held = store->use == STORE_CONTROLLER && now_ms - store->unread_ms >= READER_PATIENCE_MS;
    store->status.set_aside = store->disk.set_aside;
    events_move(&store->notes, &store->disk.notes);
    if (!due)
        return;
    /* The first samples are written early, so that someone trying the program sees them. */
    store->flush_pause_ms = 2 * store->flush_pause_ms < STORE_FLUSH_MS ? 2 * store->flush_pause_ms : STORE_FLUSH_MS;
    store->flush_due_ms = now_ms + (failing ? RETRY_MS : store->flush_pause_ms);
    store->status.failing = failing;
    store->status.error = failing ? error : (struct error){""};
    if (asked)
        eventfd_write(store->notifier, 1);
    store->status.answered = ticket;
}

static void *run(void *context)
{
    struct store *store = context;
    thread_lock(&store->thread);
    if (!store->released)
        start_up(store);
    for (bool last = false; !last;) {
        if (!is_urgent(store) && !store->driven)
            thread_wait(&store->thread, SECOND_MS);
        last = store->thread.stopping;
        if (!store->released && !store->read && !last)
            read_stored(store, stored_read_again);
        /* The main thread is about to take the stored values up. */
        while (store->read && !store->released && !store->thread.stopping)
            thread_wait(&store->thread, SECOND_MS);
        take_turn(store);
    }
    integrity_check_stop(&store->integrity_check);
    /* A batch that had been failing may have left no room for the newest records. */
    if ((store->filling.count || store->filling.decision_count) && !store->status.failing)
        take_turn(store);
    thread_unlock(&store->thread);
    return NULL;
}

/* A slow database must not keep control waiting. Returns false if it proves to be of a newer format. */
static bool await_first_read(struct store *store, struct error *error)
{
    const int64_t end_ms = clock_monotonic_ms() + START_PATIENCE_MS;
    thread_lock(&store->thread);
    while (!store->started_up && clock_monotonic_ms() < end_ms)
        thread_wait(&store->thread, end_ms - clock_monotonic_ms());
    const bool newer = store->stored.newer_format;
    *error = store->stored.error;
    thread_unlock(&store->thread);
    return !newer;
}

struct store *store_open(const char *folder, enum store_use use, struct error *error)
{
    struct store *store = allocate(1, sizeof *store);
    store->released = use != STORE_CONTROLLER;
    if (!store->released) {
        disk_init(&store->disk, folder, false);
    } else if (!disk_open(&store->disk, folder, use == STORE_SIMULATION, error)) {
        disk_close(&store->disk);
        free(store);
        return NULL;
    }
    store->use = use;
    store->notifier = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    store->flush_pause_ms = SECOND_MS / 2;
    store->unread_ms = clock_monotonic_ms();
    store->verify_due_ms = store->unread_ms + VERIFY_MS;
    events_move(&store->notes, &store->disk.notes);
    thread_init(&store->integrity_check.thread);
    thread_init(&store->thread);
    thread_start(&store->thread, "store", run, store);
    if (use != STORE_CONTROLLER || await_first_read(store, error))
        return store;
    struct error ignored;
    store_close(store, &ignored);
    return NULL;
}

bool store_is_starting(struct store *store)
{
    thread_lock(&store->thread);
    const bool starting = store->use == STORE_CONTROLLER && !store->started_up;
    thread_unlock(&store->thread);
    return starting;
}

bool store_take_stored(struct store *store, struct stored *stored)
{
    thread_lock(&store->thread);
    const bool ready = store->read && !store->taken;
    *stored = ready ? store->stored : (struct stored){.error = store->stored.error};
    if (ready)
        store->stored = (struct stored){.error = {"the controller stopped before it had read promos.db"}};
    store->taken |= ready;
    thread_unlock(&store->thread);
    return ready;
}

void store_release(struct store *store)
{
    thread_lock(&store->thread);
    if (!store->released)
        thread_wake(&store->thread);
    store->released = true;
    thread_unlock(&store->thread);
}

bool store_close(struct store *store, struct error *error)
{
    thread_stop(&store->thread);
    const bool written = !store->status.failing;
    *error = store->status.error;
    disk_close(&store->disk);
    batch_empty(&store->filling);
    batch_empty(&store->writing);
    revision_free(&store->to_verify);
    stored_free(&store->stored);
    retained_copy_free(&store->retained);
    retained_copy_free(&store->copy);
    free(store->driven);
    free(store->driven_due);
    close(store->notifier);
    free(store);
    return written;
}

void store_configure(struct store *store, const struct history_settings *settings)
{
    thread_lock(&store->thread);
    store->settings = *settings;
    thread_unlock(&store->thread);
}

static void lock_with_room(struct store *store)
{
    thread_lock(&store->thread);
    while (store->use == STORE_SIMULATION && is_crowded(store))
        thread_wait(&store->thread, SECOND_MS);
}

static void unlock_and_tell(struct store *store)
{
    if (is_urgent(store))
        thread_wake(&store->thread);
    thread_unlock(&store->thread);
}

void store_add_records(struct store *store, const struct record *records, size_t count)
{
    struct batch *batch = &store->filling;
    lock_with_room(store);
    if (batch->count + count <= RECORDS_QUEUED) {
        memcpy(batch->records + batch->count, records, count * sizeof *records);
        batch->count += count;
    } else {
        store->status.lost += count;
    }
    unlock_and_tell(store);
}

bool store_add_decisions(struct store *store, struct decision_part part)
{
    struct batch *batch = &store->filling;
    lock_with_room(store);
    const bool fits = batch->decision_count < DECISIONS_QUEUED;
    if (fits)
        batch->decisions[batch->decision_count++] = part;
    store->status.lost += !fits;
    unlock_and_tell(store);
    if (!fits)
        free(part.text);
    return fits;
}

void store_add_events(struct store *store, struct events *events)
{
    lock_with_room(store);
    events_move(&store->filling.events, events);
    unlock_and_tell(store);
}

void store_add_revision(struct store *store, const struct revision *revision)
{
    const struct revision copy = revision_copy(revision);
    thread_lock(&store->thread);
    batch_add_revision(&store->filling, copy);
    thread_unlock(&store->thread);
}

void store_verify_against(struct store *store, const struct revision *revision)
{
    const struct revision copy = revision_copy(revision);
    thread_lock(&store->thread);
    revision_free(&store->to_verify);
    store->to_verify = copy;
    thread_unlock(&store->thread);
}

void store_set_retained(struct store *store, struct retained_copy values)
{
    char *row = values.basis ? NULL : duplicate(values.text);
    thread_lock(&store->thread);
    char *old_row = store->filling.retained;
    struct retained_copy old = store->retained;
    store->filling.retained = row;
    store->retained = values;
    thread_unlock(&store->thread);
    free(old_row);
    retained_copy_free(&old);
}

void store_set_driven(struct store *store, char *text)
{
    thread_lock(&store->thread);
    char *old = store->driven;
    store->driven = text;
    thread_wake(&store->thread);
    thread_unlock(&store->thread);
    free(old);
}

void store_set_cursors(struct store *store, const struct cursors *cursors)
{
    thread_lock(&store->thread);
    store->filling.cursors = *cursors;
    thread_unlock(&store->thread);
}

uint64_t store_commit(struct store *store)
{
    thread_lock(&store->thread);
    const uint64_t ticket = ++store->asked;
    unlock_and_tell(store);
    return ticket;
}

int store_descriptor(const struct store *store)
{
    return store->notifier;
}

struct store_status store_status(struct store *store, struct events *notes)
{
    eventfd_t count;
    eventfd_read(store->notifier, &count);
    thread_lock(&store->thread);
    const struct store_status status = store->status;
    events_move(notes, &store->notes);
    thread_unlock(&store->thread);
    return status;
}
