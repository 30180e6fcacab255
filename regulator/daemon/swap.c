/* Putting a new plant in the place of the running one, between two scans. */
#include "regulator/daemon/keeper.h"

#include "io/links/link.h"
#include "io/links/rewire.h"
#include "regulator/commands.h"
#include "regulator/daemon/serving.h"
#include "regulator/reload.h"

#include <string.h>

static void restart_recorder(struct station *station, const struct plant *plant)
{
    recorder_finish(&station->recorder);
    if (station->recorder.count)
        store_add_records(station->store, station->recorder.records, station->recorder.count);
    recorder_free(&station->recorder);
    recorder_init(&station->recorder, &plant->history);
}

static void hold_plant(void *plant)
{
    plant_hold(plant);
}

static void release_plant(void *plant)
{
    plant_free(plant);
}

/* With the lock held. No device is waited for. */
static void rewire(struct station *station, struct plant *plant)
{
    field_rewire(&station->field, station->wired ? &station->wired->io : NULL, &plant->io, &plant->dictionary);
    station->wired = plant;
    station->options.stand_in->attach(station->options.stand_in, plant, station->state, &station->field);
    if (!station->links)
        station->links = links_create(&station->field, &station->scanner);
    links_configure(station->links,
                    &(struct io_config){&plant->io, &plant->dictionary, plant, hold_plant, release_plant});
}

void keeper_swap(struct station *station, struct plant *plant)
{
    struct plant *old = station->plant, *was_wired = station->wired;
    /* Links and the stand-in keep using the plant that they were built from, until the wiring itself changes. */
    const bool rewired = !was_wired || !plant_same_wiring(was_wired, plant);
    clock_use_zone(plant->station.timezone);
    store_configure(station->store, &plant->history);

    station_lock(station);
    if (old)
        state_reload(station->state, old, plant);
    /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): both were zeroed, and a false difference is harmless */
    if (!old || memcmp(&old->history, &plant->history, sizeof plant->history) != 0)
        restart_recorder(station, plant);
    station->plant = plant;
    if (station->first_start && station->revision.text) {
        station->first_start = false;
        command_mode(station->state, plant, station->options.mode, "");
    }
    if (rewired)
        rewire(station, plant);
    station_unlock(station);

    serving_update(station->serving);
    station->checksum = plant_checksum(plant);
    if (rewired && was_wired != old)
        plant_free(was_wired);
    if (old != station->wired)
        plant_free(old);
}
