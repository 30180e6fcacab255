/* When the scans run, and how they end. */
#include "regulator/daemon/scanning/scanner.h"

#include "io/links/link.h"
#include "regulator/alarms.h"
#include "regulator/daemon/scanning/private.h"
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
static const struct image *image_to_record(struct scanner *scanner)
{
    const struct io_settings *io = &scanner->plant->io;
    const struct image *image = &scanner->state->image;
    double *value = scanner->recorded_image.value;
    memcpy(value, image->value, sizeof image->value);
    for (int i = 0; i < io->output_count; i++) {
        const point_id point = io->outputs[i];
        if (image->delivery[point].lost)
            value[point] = BAD;
        else if (scanner->state->mode != MODE_RUN)
            value[point] = scanner->plant->dictionary.info[point].safe;
    }
    return &scanner->recorded_image;
}

static void watch_leftovers(struct scanner *scanner)
{
    char names[120];
    struct error trouble;
    scanner->field.leftovers = links_have_leftovers(scanner->links, names, sizeof names);
    if (*names)
        error_set(&trouble, "moved or removed, and not yet safe: %s", names);
    faults_report(scanner->state, FAULT_LEFTOVERS, *names ? trouble.text : NULL);
}

static void scan_once(struct scanner *scanner, int step_ms, int64_t wall_ms)
{
    struct moment now = scanner->state->now;
    moment_advance(&now, step_ms, wall_ms);
    scanner->emulator->step(scanner->emulator, &now);
    watch_leftovers(scanner);
    state_scan(scanner->state, scanner->plant, &scanner->field, &now);
    if (!scanner->state->settled)
        return;
    recorder_scan(&scanner->recorder, image_to_record(scanner), wall_ms);
    if (scanner->recorder.count)
        store_add_records(scanner->store, scanner->recorder.records, scanner->recorder.count);
}

/* Waits with the lock released. Returns how late it woke. */
static int64_t wait_until(struct scanner *scanner, int64_t due_ms)
{
    int64_t left_ms;
    while ((left_ms = due_ms - clock_monotonic_ms()) > 0 && !scanner->thread.stopping)
        thread_wait(&scanner->thread, left_ms);
    return -left_ms;
}

static void note_timing(struct scanner *scanner, int64_t late_ms, int64_t jump_ms)
{
    struct events *events = &scanner->state->events;
    if (late_ms > scanner->worst_lateness_ms)
        scanner->worst_lateness_ms = late_ms;
    if (late_ms > LATE_MS) {
        scanner->late_scans++;
        event_log(events, EVENT_SYSTEM, POINT_NONE, "", "a scan was late by %s", duration_text(late_ms).text);
    }
    if (llabs(jump_ms) > CLOCK_JUMP_MS)
        event_log(events, EVENT_SYSTEM, POINT_NONE, "", "the clock was set %s by %s", jump_ms > 0 ? "forward" : "back",
                  duration_text(llabs(jump_ms) / SECOND_MS * SECOND_MS).text);
}

static void run_in_real_time(struct scanner *scanner)
{
    /* Each scan is due a whole number of periods after the first, so lateness never adds up. */
    int64_t due_ms = clock_monotonic_ms();
    for (int64_t late_ms = 0; !scanner->thread.stopping; late_ms = wait_until(scanner, due_ms += SCAN_MS)) {
        const int64_t missed_ms = late_ms / SCAN_MS * SCAN_MS;
        const int64_t wall_ms = clock_wall_ms() + scanner->state->clock_offset_ms;
        const int64_t jump_ms = scanner->state->scans ? wall_ms - scanner->state->now.wall_ms - SCAN_MS - late_ms : 0;
        due_ms += missed_ms;
        scan_once(scanner, SCAN_MS + (int)(missed_ms < HOUR_MS ? missed_ms : HOUR_MS), wall_ms);
        note_timing(scanner, late_ms, jump_ms);
    }
}

static void run_at_speed(struct scanner *scanner)
{
    for (int owed_ms = 0; !scanner->thread.stopping; wait_until(scanner, clock_monotonic_ms() + FAST_TICK_MS))
        for (owed_ms += FAST_TICK_MS * scanner->emulator->speed; owed_ms >= SCAN_MS; owed_ms -= SCAN_MS)
            scan_once(scanner, SCAN_MS, scanner->state->now.wall_ms + SCAN_MS);
}

/* With the lock held, which it lets go of between tries. */
static void make_outputs_safe(struct scanner *scanner)
{
    struct emulator *emulator = scanner->emulator;
    const int64_t give_up_ms = clock_monotonic_ms() + LONGEST_STOP_MS;
    const int64_t unscanned_ms = clock_wall_ms() + scanner->state->clock_offset_ms - scanner->state->now.wall_ms;
    int step_ms = (int)clamp((double)unscanned_ms, 0, SCAN_MS);
    char names[120];
    for (;; step_ms = STOP_STEP_MS) {
        const bool done = safe_outputs_step(scanner->state, scanner->plant, &scanner->field, step_ms);
        const bool left = links_have_leftovers(scanner->links, names, sizeof names);
        if ((done && !left) || clock_monotonic_ms() >= give_up_ms) {
            safe_outputs_finish(scanner->state, scanner->plant, &scanner->field, left ? names : NULL);
            return;
        }
        emulator->step(emulator, &scanner->state->now);
        scanner_unlock(scanner);
        clock_sleep_ms(STOP_STEP_MS);
        scanner_lock(scanner);
    }
}

static void *run(void *context)
{
    struct scanner *scanner = context;
    scanner_lock(scanner);
    if (scanner->emulator->speed)
        run_at_speed(scanner);
    else
        run_in_real_time(scanner);
    make_outputs_safe(scanner);
    scanner_unlock(scanner);
    return NULL;
}

void scanner_start(struct scanner *scanner)
{
    scanner->started_ms = clock_monotonic_ms();
    thread_start(&scanner->thread, "scan", run, scanner);
}

void scanner_stop(struct scanner *scanner)
{
    thread_stop(&scanner->thread);
}

void scanner_finish(struct scanner *scanner)
{
    links_stop(scanner->links);
    scanner->links = NULL;
    decision_log_finish(scanner->decisions, scanner->state->now.wall_ms);
    recorder_finish(&scanner->recorder);
    store_add_records(scanner->store, scanner->recorder.records, scanner->recorder.count);
}
