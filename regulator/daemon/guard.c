/* Finding a sound configuration at the start, and again if the running one is damaged. */
#include "regulator/daemon/keeper.h"

#include "regulator/commands.h"
#include "regulator/config/choose.h"
#include "regulator/retained.h"

#include <inttypes.h>
#include <stdlib.h>

enum { VERIFY_MS = 10 * SECOND_MS, RETAIN_MS = 2 * SECOND_MS };

static void wait_in_first_start(struct station *station)
{
    station->first_start = true;
    station_lock(station);
    command_mode(station->state, station->plant, MODE_FIRST_START, "");
    station_unlock(station);
}

static void start_warm(struct station *station, const struct plant *plant)
{
    struct error error;
    sqlite3 *db;
    if (database_open(station->options.folder, false, &db, &error) != DATABASE_OPEN)
        return;
    sqlite3_stmt *row = database_query(db, "SELECT text, crc FROM retained", "");
    if (sqlite3_step(row) == SQLITE_ROW) {
        const bool sound = text_crc(database_text(row, 0)) == sqlite3_column_int64(row, 1);
        if (sound)
            retained_import(station->state, plant, database_text(row, 0));
        event_log(station_notes(station), EVENT_SYSTEM, POINT_NONE, "",
                  sound ? "warm restart" : "the retained values are damaged (CRC); cold start");
    }
    sqlite3_finalize(row);
    sqlite3_close(db);
}

static bool choose(struct station *station, struct revision *chosen, bool *stored)
{
    struct error error;
    char *file = keeper_read_file(station, &error);
    const bool found = config_choose(station->options.folder, file, chosen, stored, station_notes(station));
    free(file);
    return found;
}

void keeper_start(struct station *station)
{
    const struct stand_in *stand_in = station->options.stand_in;
    bool stored;
    const bool found = choose(station, &station->revision, &stored);
    struct error error;
    struct plant *plant = config_build(found ? station->revision.text : "[station]\nname = FIRST START\n", "", &error);
    clock_use_zone(plant->station.timezone);
    station->state = state_create(plant, stand_in->speed ? stand_in->start_ms : clock_wall_ms());
    if (station->options.cold)
        event_log(station_notes(station), EVENT_SYSTEM, POINT_NONE, "", "cold start: retained values cleared");
    else
        start_warm(station, plant);
    keeper_swap(station, plant);
    station->verify_due_ms = clock_monotonic_ms() + VERIFY_MS;
    if (!found) {
        wait_in_first_start(station);
        return;
    }
    command_mode(station->state, plant, station->options.mode, "");
    event_log(station_notes(station), stored ? EVENT_SYSTEM : EVENT_CONFIG, POINT_NONE, "", "revision %" PRId64 ": %s",
              station->revision.id, station->revision.reason);
    if (stored)
        store_guard(station->store, &station->revision);
    else
        store_add_revision(station->store, &station->revision);
    keeper_touch(station);
}

static void repair(struct station *station)
{
    struct revision sound = {0};
    struct error error;
    bool stored;
    event_log(station_notes(station), EVENT_CONFIG, POINT_NONE, "",
              "the running configuration is damaged (CRC); restoring it");
    /* The copy in memory comes first, since the disk may have been failing. */
    if (revision_is_sound(&station->revision))
        sound = revision_copy(&station->revision);
    else
        choose(station, &sound, &stored);
    const int64_t id = station->revision.id > sound.id ? station->revision.id : sound.id;
    revision_free(&station->revision);
    station->revision.id = sound.id = id;
    if (!sound.text ||
        !keeper_adopt(station, config_successor(&sound, sound.text, sound.source, "guard", "restored after damage"),
                      &error))
        wait_in_first_start(station);
    revision_free(&sound);
}

void keeper_tick(struct station *station)
{
    const int64_t now_ms = clock_monotonic_ms();
    struct error error;
    if (now_ms >= station->verify_due_ms) {
        station->verify_due_ms = now_ms + VERIFY_MS;
        if (station->first_start)
            keeper_reload(station, "guard", &error);
        else if (!revision_is_sound(&station->revision) || plant_checksum(station->plant) != station->checksum)
            repair(station);
    }
    /* It reaches the disk with the store's next write. An alarm brings that on at once, and is retained with it. */
    if (station_pass_events(station) || now_ms >= station->retain_due_ms) {
        station->retain_due_ms = now_ms + RETAIN_MS;
        station_save_retained(station);
    }
    station_watch_store(station);
}

void keeper_stop(struct station *station)
{
    if (station->wired != station->plant)
        plant_free(station->wired);
    plant_free(station->plant);
    revision_free(&station->revision);
    recorder_free(&station->recorder);
    free(station->waiters);
    free(station->state);
}
