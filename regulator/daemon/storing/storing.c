#include "regulator/daemon/storing/storing.h"

#include "regulator/alarms.h"
#include "regulator/daemon/storing/run_marker.h"
#include "regulator/retained.h"
#include "regulator/take_up.h"

#include <stdlib.h>

enum { RETAIN_MS = 2 * SECOND_MS };

struct waiter {
    uint64_t ticket;
    durable_callback *callback;
    void *context;
};

struct storing {
    struct scanner *scanner;
    struct logger *logger;
    struct warm_start *warm;
    struct store *store;
    const char *folder;
    struct store_status status;
    bool newly_set_aside; /* a damaged database, since the status before */
    int64_t retain_due_ms;
    uint32_t latches; /* as last given to the store */
    bool changed;     /* there is a change that the store has not been given */
    bool unstored;    /* there is one that it could not write */
    uint64_t ticket;  /* of the last change */
    struct waiter *waiters;
    size_t waiter_count;
};

struct storing *storing_create(struct scanner *scanner, struct logger *logger, struct warm_start *warm,
                               struct store *store, const char *folder)
{
    struct storing *storing = allocate(1, sizeof *storing);
    *storing = (struct storing){.scanner = scanner, .logger = logger, .warm = warm, .store = store, .folder = folder};
    return storing;
}

void storing_free(struct storing *storing)
{
    free(storing->waiters);
    free(storing);
}

void storing_mark_changed(struct storing *storing)
{
    storing->changed = true;
}

bool storing_has_changes(const struct storing *storing)
{
    return storing->changed;
}

void storing_save_retained(struct storing *storing)
{
    warm_start_before_saving(storing->warm);
    if (!scanner_in_first_start(storing->scanner)) {
        const struct plant *plant = scanner_plant(storing->scanner);
        struct state *state = scanner_snapshot(storing->scanner);
        storing->latches = latches_checksum(state, plant);
        struct retained_copy copy = {.text = retained_export(state, plant), .latches = storing->latches};
        warm_start_add_basis(storing->warm, &copy);
        store_set_retained(storing->store, copy);
        free(state);
    }
    if (!warm_start_is_waiting(storing->warm))
        store_release(storing->store);
}

void storing_commit(struct storing *storing)
{
    storing_save_retained(storing);
    logger_flush(storing->logger);
    storing->ticket = store_commit(storing->store);
    storing->changed = false;
}

bool storing_await(struct storing *storing, durable_callback *callback, void *context)
{
    /* Writing the same value again must not pass for stored while the first write is not. */
    if (storing->changed || (storing->unstored && storing->ticket <= storing->status.answered))
        storing_commit(storing);
    if (storing->ticket <= storing->status.answered)
        return false;
    *APPEND(storing->waiters, storing->waiter_count) = (struct waiter){storing->ticket, callback, context};
    return true;
}

static void remove_waiter(struct storing *storing, size_t index)
{
    for (storing->waiter_count--; index < storing->waiter_count; index++)
        storing->waiters[index] = storing->waiters[index + 1];
}

void storing_forget(struct storing *storing, void *context)
{
    for (size_t i = storing->waiter_count; i > 0; i--)
        if (storing->waiters[i - 1].context == context)
            remove_waiter(storing, i - 1);
}

bool storing_set_mode(struct storing *storing, enum mode mode, const char *who)
{
    const bool changed = scanner_set_mode(storing->scanner, mode, who);
    const bool marked = run_marker_set_mode(storing->folder, mode);
    if (!marked && changed)
        event_log(logger_notes(storing->logger), EVENT_SYSTEM, POINT_NONE, "",
                  "the mode cannot be recorded for a crash");
    return marked;
}

static void read_status(struct storing *storing)
{
    const struct store_status status = store_status(storing->store, logger_notes(storing->logger));
    storing->unstored = status.failing && (storing->unstored || status.answered > storing->status.answered);
    storing->newly_set_aside = status.set_aside > storing->status.set_aside;
    storing->status = status;
}

void storing_tick(struct storing *storing, int64_t now_ms)
{
    const struct state *state = scanner_lock(storing->scanner);
    const bool latched = latches_checksum(state, scanner_plant(storing->scanner)) != storing->latches;
    scanner_unlock(storing->scanner);
    /* It reaches the disk with the store's next write. An alarm brings that on at once, and is retained with it. */
    if (logger_flush(storing->logger) || latched || now_ms >= storing->retain_due_ms) {
        storing->retain_due_ms = now_ms + RETAIN_MS;
        storing_save_retained(storing);
    }
    read_status(storing);
}

static const char *store_trouble(const struct store_status *status)
{
    if (status->failing)
        return status->error.text;
    return status->held ? "another program holds a transaction open on promos.db, so its journal grows" : NULL;
}

void storing_report_faults(const struct storing *storing, struct state *state)
{
    if (storing->newly_set_aside) {
        faults_report(state, FAULT_DATABASE, "it was damaged and set aside, with the history in it");
        faults_report(state, FAULT_DATABASE, NULL);
    }
    faults_report(state, FAULT_STORE, store_trouble(&storing->status));
}

void storing_answer_waiters(struct storing *storing)
{
    const struct store_status *status = &storing->status;
    while (storing->waiter_count && storing->waiters[0].ticket <= status->answered) {
        const struct waiter waiter = storing->waiters[0];
        remove_waiter(storing, 0);
        waiter.callback(waiter.context, status->failing ? status->error.text : NULL);
    }
    if (storing->changed)
        storing_commit(storing);
}

uint64_t storing_lost_records(const struct storing *storing)
{
    return storing->status.lost;
}

void storing_close_store(struct storing *storing)
{
    struct error trouble;
    /* Marked before the wait for the disk, so that a stop that is cut short there still ends HALT. */
    run_marker_set_stopped(storing->folder, false);
    if (!store_close(storing->store, &trouble))
        complain("promos: %s", trouble.text);
    else if (!scanner_in_first_start(storing->scanner))
        run_marker_set_stopped(storing->folder, true);
}
