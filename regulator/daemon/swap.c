/* Putting a new plant in the place of the running one, between two scans. */
#include "regulator/daemon/keeper.h"

#include "core/text.h"
#include "io/link.h"
#include "regulator/commands.h"
#include "regulator/daemon/serving.h"

#include <string.h>

static void restart_recorder(struct station *station, const struct plant *plant)
{
    recorder_finish(&station->recorder);
    if (station->recorder.count)
        store_add_records(station->store, station->recorder.records, station->recorder.count);
    recorder_free(&station->recorder);
    recorder_init(&station->recorder, &plant->history);
}

static bool is_same_terminal(const struct plant *a, const struct plant *b, point_id point)
{
    const struct channel *one = &a->io.channel[point], *other = &b->io.channel[point];
    return other->device >= 0 && text_is(one->address, other->address) &&
           a->io.devices[one->device].unit == b->io.devices[other->device].unit &&
           endpoint_same(&a->io.devices[one->device].link, &b->io.devices[other->device].link);
}

/* A relay that the new plant no longer knows would stay as it is for good, so it is left safe. */
static void unplug(struct station *station, const struct plant *next)
{
    const struct plant *old = station->wired;
    double last[PHYSICAL_END];
    bool abandoned = false;
    station_lock(station);
    memcpy(last, station->field.output, sizeof last);
    station_unlock(station);
    for (int i = 0; i < old->io.output_count; i++) {
        const point_id point = old->io.outputs[i];
        if (!is_same_terminal(old, next, point)) {
            last[point] = io_convert(&old->io.channel[point], point, old->dictionary.info[point].safe);
            abandoned = true;
        }
    }
    links_stop(station->links, abandoned ? last : NULL);
}

void keeper_swap(struct station *station, struct plant *plant)
{
    struct plant *old = station->plant, *was_wired = station->wired;
    /* Links and the stand-in keep using the plant that they were built from, until the wiring itself changes. */
    const bool rewired = !was_wired || !plant_same_wiring(was_wired, plant);
    clock_use_zone(plant->station.timezone);
    store_configure(station->store, &plant->history);
    if (rewired && was_wired)
        unplug(station, plant);

    station_lock(station);
    if (old)
        state_replant(station->state, old, plant);
    /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): both were zeroed, and a false difference is harmless */
    if (!old || memcmp(&old->history, &plant->history, sizeof plant->history) != 0)
        restart_recorder(station, plant);
    station->plant = plant;
    if (station->first_start && station->revision.text) {
        station->first_start = false;
        command_mode(station->state, plant, station->options.mode, "");
    }
    if (rewired) {
        station->wired = plant;
        for (int i = 0; i < DEVICES; i++)
            station->field.health[i].troubled = false;
        io_write_outputs(&plant->io, &plant->dictionary,
                         station->field.outputs_ready && station->state->mode == MODE_RUN ? &station->state->image
                                                                                          : NULL,
                         &station->field);
        station->options.stand_in->attach(station->options.stand_in, plant, station->state, &station->field);
    }
    station_unlock(station);

    if (rewired)
        station->links = links_start(&plant->io, &station->field, &station->scanner);
    serving_update(station->serving);
    station->checksum = plant_checksum(plant);
    if (rewired && was_wired != old)
        plant_free(was_wired);
    if (old != station->wired)
        plant_free(old);
}
