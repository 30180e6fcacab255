/* Putting a new plant in the place of the running one, between two scans. */
#include "regulator/daemon/scanning/scanner.h"

#include "io/links/link.h"
#include "io/links/rewire.h"
#include "regulator/commands.h"
#include "regulator/daemon/scanning/private.h"
#include "regulator/reload.h"

#include <string.h>

static void restart_recorder(struct scanner *scanner, const struct plant *plant)
{
    recorder_finish(&scanner->recorder);
    if (scanner->recorder.count)
        store_add_records(scanner->store, scanner->recorder.records, scanner->recorder.count);
    recorder_free(&scanner->recorder);
    recorder_init(&scanner->recorder, &plant->history);
}

static void hold_plant(void *plant)
{
    plant_hold(plant);
}

static void release_plant(void *plant)
{
    plant_free(plant);
}

struct io_config scanner_lend(struct plant *plant)
{
    return (struct io_config){&plant->io, &plant->dictionary, plant, hold_plant, release_plant};
}

/* With the lock held. No device is waited for. */
static void rewire(struct scanner *scanner, struct plant *plant)
{
    field_rewire(&scanner->field, scanner->wired ? &scanner->wired->io : NULL, &plant->io, &plant->dictionary);
    scanner->wired = plant;
    scanner->emulator->attach(scanner->emulator, plant, scanner->state, &scanner->field);
    const struct io_config config = scanner_lend(plant);
    links_configure(scanner->links, &config);
}

void scanner_swap(struct scanner *scanner, struct plant *plant)
{
    struct plant *old = scanner->plant, *was_wired = scanner->wired;
    /* Links and the emulator keep using the plant that they were built from, until the wiring itself changes. */
    const bool rewired = !was_wired || !plant_same_wiring(was_wired, plant);
    clock_use_zone(plant->station.timezone);
    store_configure(scanner->store, &plant->history);

    scanner_lock(scanner);
    if (old)
        state_reload(scanner->state, old, plant);
    /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): both were zeroed, and a false difference is harmless */
    if (!old || memcmp(&old->history, &plant->history, sizeof plant->history) != 0)
        restart_recorder(scanner, plant);
    scanner->plant = plant;
    scanner->swapped_at = scanner->state->scans;
    if (scanner->first_start) {
        scanner->first_start = false;
        command_mode(scanner->state, plant, scanner->wanted_mode, "");
    }
    if (rewired)
        rewire(scanner, plant);
    scanner_unlock(scanner);

    decision_log_use_plant(scanner->decisions, plant);
    if (rewired && was_wired != old)
        plant_free(was_wired);
    if (old != scanner->wired)
        plant_free(old);
}
