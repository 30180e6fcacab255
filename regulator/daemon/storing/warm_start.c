#include "regulator/daemon/storing/warm_start.h"

#include "regulator/daemon/storing/run_marker.h"
#include "regulator/retained.h"
#include "regulator/take_up.h"

#include <stdlib.h>
#include <string.h>

enum { RECENT_MS = 10 * MINUTE_MS };

struct warm_start {
    struct scanner *scanner;
    struct logger *logger;
    struct store *store;
    const char *folder;
    bool cold;
    bool unclean;      /* what the last run stored may be older than what it did */
    bool awaited;      /* the database has not been read yet */
    char *basis;       /* what the run began from, while stored values are still to be taken up */
    int64_t row_crc;   /* of the database's row that the basis is known to be as new as */
    int64_t recent_ms; /* until then, the stored integrators are better than the running ones */
    char *postponed;   /* values that wait for the end of FIRST START */
};

static void on_write(void *warm, point_id point)
{
    warm_start_note_write(warm, point);
}

struct warm_start *warm_start_create(struct scanner *scanner, struct logger *logger, struct store *store,
                                     const char *folder, bool cold)
{
    struct warm_start *warm = allocate(1, sizeof *warm);
    *warm = (struct warm_start){.scanner = scanner, .logger = logger, .store = store, .folder = folder, .cold = cold};
    logger_on_write(logger, on_write, warm);
    return warm;
}

void warm_start_free(struct warm_start *warm)
{
    logger_on_write(warm->logger, NULL, NULL);
    warm_start_give_up(warm);
    free(warm);
}

static void tell(struct warm_start *warm, const char *text)
{
    event_log(logger_notes(warm->logger), EVENT_SYSTEM, POINT_NONE, "", "%s", text);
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

/* Someone may be working on the plant, trusting the mode that a crash has interrupted. */
enum mode warm_start_resume_mode(struct warm_start *warm, enum mode asked)
{
    const struct last_run last = run_marker_read(warm->folder);
    const enum mode mode = last.mode > asked ? last.mode : asked;
    warm->unclean = last.unclean;
    if (mode != asked)
        event_log(logger_notes(warm->logger), EVENT_SYSTEM, POINT_NONE, "",
                  "the last run crashed in %s, which is kept until \"promos mode run\"",
                  last.mode == MODE_HALT ? "HALT" : "blocked mode");
    run_marker_set_mode(warm->folder, mode);
    return mode;
}

static void fill_state(struct warm_start *warm, const struct plant *plant, const struct stored *stored,
                       const struct retained_copy *copy)
{
    warm->awaited = stored->state == STORED_UNKNOWN;
    warm->row_crc = copy->row_crc;
    warm->recent_ms = copy->basis ? 0 : clock_monotonic_ms() + RECENT_MS;
    if (warm->cold) {
        tell(warm, "cold start: retained values cleared");
        return;
    }
    const bool row_is_newer = is_row_newer(stored, copy->row_crc);
    const bool same = stored->retained && copy->text && !strcmp(stored->retained, copy->text);
    const bool from_row = same || (row_is_newer && !copy->basis);
    const char *text = from_row ? stored->retained : copy->text;
    const char *description = describe(stored, copy, from_row);
    if (description)
        tell(warm, description);

    struct state *state = scanner_lock(warm->scanner);
    if (!plant && text)
        warm->postponed = duplicate(text);
    else if (text)
        retained_import(state, plant, text);
    else if (plant && stored->state != STORED_NOTHING)
        take_up_presume_latched(state, plant);
    /* The last run never read the database, so each has a part of the truth. */
    if (plant && copy->basis && row_is_newer)
        take_up(state, plant, copy->basis, stored->retained, false);
    if (!plant && copy->basis && row_is_newer) {
        free(warm->postponed);
        warm->postponed = duplicate(stored->retained);
    }
    if (plant && (!from_row || stored->without_locks || warm->unclean))
        loops_forget_valves(&state->loops, &plant->loops);

    if (warm->awaited && copy->basis)
        warm->basis = duplicate(copy->basis);
    else if (warm->awaited && plant)
        warm->basis = retained_export(state, plant);
    else if (warm->awaited)
        warm->basis = duplicate(text ? text : "");
    scanner_unlock(warm->scanner);
}

void warm_start_begin(struct warm_start *warm, const struct plant *plant, const struct stored *stored)
{
    struct retained_copy copy = retained_copy_read(warm->folder);
    if (stored->state == STORED_DAMAGED && stored->revision.text)
        retained_copy_free(&copy); /* a row that fails its CRC gives a cold start */
    fill_state(warm, plant, stored, &copy);
    retained_copy_free(&copy);
}

bool warm_start_poll(struct warm_start *warm, struct stored *stored)
{
    if (!warm->awaited)
        return false;
    struct state *state = scanner_lock(warm->scanner);
    take_up_watch_latches(state, scanner_plant(warm->scanner));
    scanner_unlock(warm->scanner);
    if (!store_take_stored(warm->store, stored))
        return false;
    logger_flush(warm->logger); /* they tell which points have been written */
    warm->awaited = false;
    return true;
}

static void take_up_text(struct warm_start *warm, const char *basis, const char *text)
{
    struct state *state = scanner_lock(warm->scanner);
    take_up(state, scanner_plant(warm->scanner), basis, text, clock_monotonic_ms() < warm->recent_ms);
    scanner_note_write(warm->scanner);
    scanner_unlock(warm->scanner);
    tell(warm, "the stored values are taken up");
}

void warm_start_take_up(struct warm_start *warm, const struct stored *stored)
{
    if (warm->basis && is_row_newer(stored, warm->row_crc)) {
        if (scanner_in_first_start(warm->scanner) || warm->postponed) {
            free(warm->postponed);
            warm->postponed = duplicate(stored->retained);
        } else {
            take_up_text(warm, warm->basis, stored->retained);
        }
    } else if (stored->state == STORED_DAMAGED) {
        tell(warm, "the database's retained values are damaged (CRC); the running ones stay");
    }
    free(warm->basis);
    warm->basis = NULL;
    struct state *state = scanner_lock(warm->scanner);
    take_up_end_watch(state, scanner_plant(warm->scanner));
    scanner_unlock(warm->scanner);
}

void warm_start_before_saving(struct warm_start *warm)
{
    /* The events tell which points have been written. */
    if (warm->basis)
        logger_flush(warm->logger);
    if (warm->postponed && !scanner_in_first_start(warm->scanner)) {
        take_up_text(warm, "", warm->postponed);
        free(warm->postponed);
        warm->postponed = NULL;
    }
}

void warm_start_note_write(struct warm_start *warm, point_id point)
{
    if (warm->basis)
        take_up_note_write(&warm->basis, point);
}

void warm_start_give_up(struct warm_start *warm)
{
    free(warm->basis);
    free(warm->postponed);
    warm->basis = warm->postponed = NULL;
}

bool warm_start_is_waiting(const struct warm_start *warm)
{
    return warm->awaited;
}

void warm_start_add_basis(const struct warm_start *warm, struct retained_copy *copy)
{
    copy->basis = warm->basis ? duplicate(warm->basis) : NULL;
    copy->row_crc = warm->row_crc;
}
