#include "regulator/daemon/keeper.h"

#include "regulator/config/merge.h"
#include "regulator/retained.h"
#include "regulator/take_up.h"

#include <stdlib.h>
#include <string.h>

enum { RECENT_MS = 10 * MINUTE_MS };

static void tell(struct station *station, const char *text)
{
    event_log(station_notes(station), EVENT_SYSTEM, POINT_NONE, "", "%s", text);
}

static bool is_row_newer(const struct stored *stored, int64_t known_crc)
{
    return stored->retained && text_crc(stored->retained) != known_crc;
}

static const char *describe(const struct stored *stored, const struct retained_copy *copy, bool from_row)
{
    if (from_row)
        return "warm restart";
    if (stored->state == STORED_UNKNOWN && copy->text)
        return "warm restart from retained.backup; the database's values are taken up when it can be read";
    if (stored->state == STORED_UNKNOWN)
        return "the retained values cannot be read; they are taken up when they can";
    if (stored->state == STORED_DAMAGED && copy->text)
        return "the retained values are damaged (CRC); warm restart from retained.backup";
    if (stored->state == STORED_DAMAGED)
        return "the retained values are damaged (CRC); cold start";
    return copy->text ? "warm restart from retained.backup" : NULL;
}

void warm_start_begin(struct station *station, const struct plant *plant, const struct stored *stored,
                      const struct retained_copy *copy)
{
    struct warm_start *warm = &station->warm;
    warm->awaited = stored->state == STORED_UNKNOWN;
    warm->row_crc = copy->row_crc;
    warm->recent_ms = copy->basis ? 0 : clock_monotonic_ms() + RECENT_MS;
    if (station->options.cold) {
        tell(station, "cold start: retained values cleared");
        return;
    }
    const bool row_is_newer = is_row_newer(stored, copy->row_crc);
    const bool same = stored->retained && copy->text && !strcmp(stored->retained, copy->text);
    const bool from_row = same || (row_is_newer && !copy->basis);
    const char *text = from_row ? stored->retained : copy->text;
    const char *description = describe(stored, copy, from_row);
    if (description)
        tell(station, description);

    if (!plant && text)
        warm->postponed = duplicate(text);
    else if (text)
        retained_import(station->state, plant, text);
    else if (plant && stored->state != STORED_NOTHING)
        take_up_presume_latched(station->state, plant);
    /* The last run never read the database, so each has a part of the truth. */
    if (plant && copy->basis && row_is_newer)
        take_up(station->state, plant, copy->basis, stored->retained, false);
    if (!plant && copy->basis && row_is_newer) {
        free(warm->postponed);
        warm->postponed = duplicate(stored->retained);
    }
    if (plant && (!from_row || stored->without_locks || station->last_run.unclean))
        loops_forget_valves(&station->state->loops, &plant->loops);

    if (warm->awaited && copy->basis)
        warm->basis = duplicate(copy->basis);
    else if (warm->awaited && plant)
        warm->basis = retained_export(station->state, plant);
    else if (warm->awaited)
        warm->basis = duplicate(text ? text : "");
}

/* A start with no copy of the newest revision ran an older one, or the plant file without the operators' changes. */
static void take_up_revision(struct station *station, const struct revision *stored)
{
    const struct warm_start *warm = &station->warm;
    struct revision *running = &station->revision;
    struct error error;
    if (running->text && running->id == warm->revision_id && running->id > stored->id)
        store_add_revision(station->store, running);
    if (stored->id <= warm->revision_id || !revision_is_sound(stored) || !config_is_usable(stored->text))
        return;
    const struct revision *source = running->text ? running : stored;
    char *text = running->text ? config_merge(stored, running->text, station_notes(station)) : duplicate(stored->text);
    /* The revisions made meanwhile are still queued, and will follow the stored ones. */
    running->id = stored->id + running->id - warm->first_id + 1;
    struct revision next =
        config_successor(running, text, source->source, "guard", "the stored configuration was taken up");
    next.file_crc = source->file_crc;
    free(text);
    keeper_adopt(station, next, &error);
}

static void take_up_text(struct station *station, const char *basis, const char *text)
{
    station_lock(station);
    take_up(station->state, station->plant, basis, text, clock_monotonic_ms() < station->warm.recent_ms);
    station->written = true;
    station_unlock(station);
    tell(station, "the stored values are taken up");
}

static void take_up_database(struct station *station, const struct stored *stored)
{
    struct warm_start *warm = &station->warm;
    warm->awaited = false;
    take_up_revision(station, &stored->revision);
    if (warm->basis && is_row_newer(stored, warm->row_crc)) {
        if (station->first_start || warm->postponed) {
            free(warm->postponed);
            warm->postponed = duplicate(stored->retained);
        } else {
            take_up_text(station, warm->basis, stored->retained);
        }
    } else if (stored->state == STORED_DAMAGED) {
        tell(station, "the database's retained values are damaged (CRC); the running ones stay");
    }
    free(warm->basis);
    warm->basis = NULL;
    station_lock(station);
    take_up_end_watch(station->state, station->plant);
    station_unlock(station);
}

void warm_start_watch(struct station *station)
{
    struct stored stored;
    if (!station->warm.awaited)
        return;
    station_lock(station);
    take_up_watch_latches(station->state, station->plant);
    station_unlock(station);
    if (!store_take_stored(station->store, &stored))
        return;
    station_pass_events(station); /* they tell which points have been written */
    take_up_database(station, &stored);
    stored_free(&stored);
    keeper_touch(station);
}

void warm_start_after_first_start(struct station *station)
{
    struct warm_start *warm = &station->warm;
    if (warm->postponed && !station->first_start) {
        take_up_text(station, "", warm->postponed);
        free(warm->postponed);
        warm->postponed = NULL;
    }
}

void warm_start_note_write(struct station *station, point_id point)
{
    if (station->warm.basis)
        take_up_note_write(&station->warm.basis, point);
}

void warm_start_give_up(struct warm_start *warm)
{
    free(warm->basis);
    free(warm->postponed);
    warm->basis = warm->postponed = NULL;
}
