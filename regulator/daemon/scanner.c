#include "io/links/link.h"
#include "regulator/alarms.h"
#include "regulator/daemon/station.h"
#include "regulator/safe_outputs.h"
#include "regulator/scan.h"

#include <stdlib.h>
#include <string.h>

enum {
    LATE_MS = 250,
    CLOCK_JUMP_MS = 5 * SECOND_MS,
    STOP_STEP_MS = 50,
    FAST_TICK_MS = 50, /* at raised speed, scans are run in bursts this far apart */
};

/* The history is of what the plant did: an output that is held safe shows so, and one out of reach is bad. */
static const struct image *image_to_record(struct station *station)
{
    const struct io_settings *io = &station->plant->io;
    const struct image *image = &station->state->image;
    double *value = station->idle_image.value;
    memcpy(value, image->value, sizeof image->value);
    for (int i = 0; i < io->output_count; i++) {
        const point_id point = io->outputs[i];
        if (image->delivery[point].lost)
            value[point] = BAD;
        else if (station->state->mode != MODE_RUN)
            value[point] = station->plant->dictionary.info[point].safe;
    }
    return &station->idle_image;
}

static void watch_leftovers(struct station *station)
{
    char names[120];
    struct error trouble;
    station->field.leftovers = links_have_leftovers(station->links, names, sizeof names);
    if (*names)
        error_set(&trouble, "moved or removed, and not yet safe: %s", names);
    faults_report(station->state, FAULT_LEFTOVERS, *names ? trouble.text : NULL);
}

static void scan_once(struct station *station, int step_ms, int64_t wall_ms)
{
    struct moment now = station->state->now;
    moment_advance(&now, step_ms, wall_ms);
    station->options.stand_in->play(station->options.stand_in, &now);
    watch_leftovers(station);
    state_scan(station->state, station->plant, &station->field, &now);
    if (!station->state->settled)
        return;
    recorder_scan(&station->recorder, image_to_record(station), wall_ms);
    if (station->recorder.count)
        store_add_records(station->store, station->recorder.records, station->recorder.count);
}

/* Waits with the lock released. Returns how late it woke. */
static int64_t wait_until(struct station *station, int64_t due_ms)
{
    int64_t left_ms;
    while ((left_ms = due_ms - clock_monotonic_ms()) > 0 && !station->scanner.stopping)
        thread_wait(&station->scanner, left_ms);
    return -left_ms;
}

static void note_timing(struct station *station, int64_t late_ms, int64_t jump_ms)
{
    struct events *events = &station->state->events;
    if (late_ms > station->timing.worst_ms)
        station->timing.worst_ms = late_ms;
    if (late_ms > LATE_MS) {
        station->timing.late++;
        event_log(events, EVENT_SYSTEM, POINT_NONE, "", "a scan was late by %s", duration_text(late_ms).text);
    }
    if (llabs(jump_ms) > CLOCK_JUMP_MS)
        event_log(events, EVENT_SYSTEM, POINT_NONE, "", "the clock was set %s by %s", jump_ms > 0 ? "forward" : "back",
                  duration_text(llabs(jump_ms) / SECOND_MS * SECOND_MS).text);
}

static void run_in_real_time(struct station *station)
{
    /* Each scan is due a whole number of periods after the first, so lateness never adds up. */
    int64_t due_ms = clock_monotonic_ms();
    for (int64_t late_ms = 0; !station->scanner.stopping; late_ms = wait_until(station, due_ms += SCAN_MS)) {
        const int64_t missed_ms = late_ms / SCAN_MS * SCAN_MS;
        const int64_t wall_ms = clock_wall_ms() + station->state->clock_offset_ms;
        const int64_t jump_ms = station->state->scans ? wall_ms - station->state->now.wall_ms - SCAN_MS - late_ms : 0;
        due_ms += missed_ms;
        scan_once(station, SCAN_MS + (int)(missed_ms < HOUR_MS ? missed_ms : HOUR_MS), wall_ms);
        note_timing(station, late_ms, jump_ms);
    }
}

static void run_at_speed(struct station *station)
{
    for (int owed_ms = 0; !station->scanner.stopping; wait_until(station, clock_monotonic_ms() + FAST_TICK_MS))
        for (owed_ms += FAST_TICK_MS * station->options.stand_in->speed; owed_ms >= SCAN_MS; owed_ms -= SCAN_MS)
            scan_once(station, SCAN_MS, station->state->now.wall_ms + SCAN_MS);
}

/* With the lock held, which it lets go of between tries. */
static void make_outputs_safe(struct station *station)
{
    struct stand_in *stand_in = station->options.stand_in;
    const int64_t give_up_ms = clock_monotonic_ms() + LONGEST_STOP_MS;
    const int64_t unscanned_ms = clock_wall_ms() + station->state->clock_offset_ms - station->state->now.wall_ms;
    int step_ms = (int)clamp((double)unscanned_ms, 0, SCAN_MS);
    char names[120];
    for (;; step_ms = STOP_STEP_MS) {
        const bool done = safe_outputs_step(station->state, station->plant, &station->field, step_ms);
        const bool left = links_have_leftovers(station->links, names, sizeof names);
        if ((done && !left) || clock_monotonic_ms() >= give_up_ms) {
            safe_outputs_finish(station->state, station->plant, &station->field, left ? names : NULL);
            return;
        }
        stand_in->play(stand_in, &station->state->now);
        station_unlock(station);
        clock_sleep_ms(STOP_STEP_MS);
        station_lock(station);
    }
}

static void *run(void *context)
{
    struct station *station = context;
    station_lock(station);
    if (station->options.stand_in->speed)
        run_at_speed(station);
    else
        run_in_real_time(station);
    make_outputs_safe(station);
    station_unlock(station);
    return NULL;
}

void scanner_start(struct station *station)
{
    station->timing.started_ms = clock_monotonic_ms();
    thread_start(&station->scanner, "scan", run, station);
}

void scanner_stop(struct station *station)
{
    thread_stop(&station->scanner);
    station_pass_events(station);
    links_stop(station->links);
    recorder_finish(&station->recorder);
    store_add_records(station->store, station->recorder.records, station->recorder.count);
}
