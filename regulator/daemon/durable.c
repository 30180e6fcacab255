/* Holding an acknowledgement back until the store has the change. */
#include "regulator/daemon/keeper.h"

#include "regulator/alarms.h"
#include "regulator/daemon/serving.h"
#include "regulator/retained.h"
#include "regulator/take_up.h"

#include <stdlib.h>

void keeper_touch(struct station *station)
{
    station->touched = true;
}

void station_save_retained(struct station *station)
{
    struct warm_start *warm = &station->warm;
    /* The events tell which points have been written. */
    if (warm->basis)
        station_pass_events(station);
    warm_start_after_first_start(station);
    if (!station->first_start) {
        struct state *state = station_snapshot(station);
        warm->latches = latches_checksum(state, station->plant);
        store_set_retained(station->store, (struct retained_copy){.text = retained_export(state, station->plant),
                                                                  .basis = warm->basis ? duplicate(warm->basis) : NULL,
                                                                  .row_crc = warm->row_crc,
                                                                  .latches = warm->latches});
        free(state);
    }
    if (!warm->awaited)
        store_release(station->store);
}

void keeper_commit(struct station *station)
{
    station_save_retained(station);
    station_pass_events(station);
    station->ticket = store_commit(station->store);
    station->touched = false;
}

bool keeper_await(struct station *station, durable_callback *callback, void *context)
{
    /* Writing the same value again must not pass for stored while the first write is not. */
    if (station->touched || (station->unstored && station->ticket <= station->store_status.answered))
        keeper_commit(station);
    if (station->ticket <= station->store_status.answered)
        return false;
    *APPEND(station->waiters, station->waiter_count) = (struct waiter){station->ticket, callback, context};
    return true;
}

static void remove_waiter(struct station *station, size_t index)
{
    for (station->waiter_count--; index < station->waiter_count; index++)
        station->waiters[index] = station->waiters[index + 1];
}

void keeper_forget(struct station *station, void *context)
{
    for (size_t i = station->waiter_count; i > 0; i--)
        if (station->waiters[i - 1].context == context)
            remove_waiter(station, i - 1);
}

void station_watch_store(struct station *station)
{
    const struct store_status before = station->store_status;
    const struct store_status status = station->store_status = store_status(station->store, station_notes(station));
    station->unstored = status.failing && (station->unstored || status.answered > before.answered);
    const char *server_trouble = serving_watch(station->serving);
    station_lock(station);
    faults_report(station->state, FAULT_SERVER, server_trouble);
    if (status.set_aside > before.set_aside) {
        faults_report(station->state, FAULT_DATABASE, "it was damaged and set aside, with the history in it");
        faults_report(station->state, FAULT_DATABASE, NULL);
    }
    faults_report(station->state, FAULT_STORE,
                  status.failing ? status.error.text
                  : status.held  ? "another program holds a transaction open on promos.db, so its journal grows"
                                 : NULL);
    faults_report(station->state, FAULT_PLANT_FILE, station->file_is_wrong ? station->file_error.text : NULL);
    station_unlock(station);
    while (station->waiter_count && station->waiters[0].ticket <= status.answered) {
        const struct waiter waiter = station->waiters[0];
        remove_waiter(station, 0);
        waiter.callback(waiter.context, status.failing ? status.error.text : NULL);
    }
    if (station->touched)
        keeper_commit(station);
}
