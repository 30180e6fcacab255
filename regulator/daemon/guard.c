/* Finding a sound configuration at the start, and again if the running one is damaged. */
#include "regulator/daemon/keeper.h"

#include "regulator/commands.h"
#include "regulator/config/choose.h"
#include "regulator/take_up.h"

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

static bool choose(struct station *station, struct revision *chosen, bool *stored)
{
    struct error error;
    char *file = keeper_read_file(station, &error);
    const bool found = config_choose(station->options.folder, file, chosen, stored, station_notes(station));
    free(file);
    return found;
}

/* The same choice from what is at hand, for a database that cannot be opened in the usual way just now. */
static bool choose_without_database(struct station *station, const struct revision *row, bool *stored)
{
    struct revision backup, *chosen = &station->revision;
    struct error error;
    backup_read(station->options.folder, &backup);
    const bool row_serves = revision_is_sound(row) && row->id >= backup.id && config_is_usable(row->text);
    struct revision found = {0};
    if (row_serves || (backup.text && config_is_usable(backup.text)))
        found = revision_copy(row_serves ? row : &backup);
    found.id = station->warm.revision_id = row->id > backup.id ? row->id : backup.id;
    revision_free(&backup);
    char *file = keeper_read_file(station, &error);
    const bool edited = file && (!found.text || found.file_crc != text_crc(file));
    /* Whether a database that is still unread has it is settled when that is read. */
    *stored = !edited && (row_serves || !row->text);
    *chosen = found;
    if (edited) {
        *chosen = config_apply(&found, file, "plant file", "read from the plant file", station_notes(station));
        chosen->file_crc = text_crc(file);
        revision_free(&found);
    }
    station->warm.first_id = chosen->id;
    free(file);
    return chosen->text != NULL;
}

/* Someone may be working on the plant, trusting the mode that a crash has interrupted. */
static void resume_mode(struct station *station)
{
    const struct last_run last = run_marker_read(station->options.folder);
    station->last_run = last;
    if (last.mode > station->options.mode) {
        station->options.mode = last.mode;
        event_log(station_notes(station), EVENT_SYSTEM, POINT_NONE, "",
                  "the last run crashed in %s, which is kept until \"promos mode run\"",
                  last.mode == MODE_HALT ? "HALT" : "blocked mode");
    }
    run_marker_set_mode(station->options.folder, station->options.mode);
}

void keeper_start(struct station *station)
{
    const struct stand_in *stand_in = station->options.stand_in;
    resume_mode(station);
    struct stored database;
    const bool at_hand = store_take_stored(station->store, &database) && !database.without_locks;
    bool stored;
    const bool found = at_hand ? choose(station, &station->revision, &stored)
                               : choose_without_database(station, &database.revision, &stored);
    struct error error;
    struct plant *plant = config_build(found ? station->revision.text : "[station]\nname = FIRST START\n", "", &error);
    clock_use_zone(plant->station.timezone);
    station->state = state_create(plant, stand_in->speed ? stand_in->start_ms : clock_wall_ms());
    struct retained_copy copy = retained_copy_read(station->options.folder);
    if (database.state == STORED_DAMAGED && database.revision.text)
        retained_copy_free(&copy); /* a row that fails its CRC gives a cold start */
    warm_start_begin(station, found ? plant : NULL, &database, &copy);
    retained_copy_free(&copy);
    stored_free(&database);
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
    warm_start_watch(station);
    station_lock(station);
    const bool latched = latches_checksum(station->state, station->plant) != station->warm.latches;
    station_unlock(station);
    /* It reaches the disk with the store's next write. An alarm brings that on at once, and is retained with it. */
    if (station_pass_events(station) || latched || now_ms >= station->retain_due_ms) {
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
    warm_start_give_up(&station->warm);
    free(station->waiters);
    free(station->state);
}
