/* The scan's thread, and all that it uses: the plant in force, the state, the field, the links and the recorder.
 * These calls are the main thread's. It alone replaces the plant, and so may read that without the lock. */
#pragma once

#include "db/store.h"
#include "regulator/daemon/scanning/emulator.h"

struct scanner;

struct scanner_status {
    uint64_t late_scans;
    int64_t worst_lateness_ms;
    int64_t started_ms; /* monotonic */
    struct health health[DEVICES];
};

struct scanner *scanner_create(struct store *store, struct emulator *emulator);
void scanner_free(struct scanner *scanner);

/* Makes a cold state for the first plant. `mode` is the one that the end of FIRST START would go to. */
void scanner_create_state(struct scanner *scanner, const struct plant *plant, enum mode mode);

/* Takes a plant over and puts it in force between two scans. That ends FIRST START. */
void scanner_swap(struct scanner *scanner, struct plant *plant);

/* It holds until the next swap. */
const struct plant *scanner_plant(const struct scanner *scanner);

void scanner_start(struct scanner *scanner);

/* Leaves the outputs safe, and ends the scan's thread. */
void scanner_stop(struct scanner *scanner);

/* After the stop: ends the links' threads, and gives the store the last records. */
void scanner_finish(struct scanner *scanner);

/* Returns the running state, to be used briefly and never across I/O; NULL if there is none yet. */
struct state *scanner_lock(struct scanner *scanner);
void scanner_unlock(struct scanner *scanner);

/* With the lock held: a value has changed between two scans, which scanner_values must show. */
void scanner_note_write(struct scanner *scanner);

/* With the lock held: passes a panel's request to the demo's model, if this is the demo. */
void scanner_ask_demo(struct scanner *scanner, const cJSON *in, cJSON *out);

/* A copy of the state to study at leisure. Free it with free(). */
struct state *scanner_snapshot(struct scanner *scanner);

/* The points' values, all of one scan. They are copied only when they may have changed. */
const double *scanner_values(struct scanner *scanner);

/* Records what has come to decide since the last call. With `flush`, the store gets all of it at once. */
void scanner_record_decisions(struct scanner *scanner, bool flush);

void scanner_read_status(struct scanner *scanner, struct scanner_status *status);

/* Returns whether the mode was another. */
bool scanner_set_mode(struct scanner *scanner, enum mode mode, const char *who);

/* For want of a sound configuration. It lasts until the next swap. */
void scanner_enter_first_start(struct scanner *scanner);
bool scanner_in_first_start(const struct scanner *scanner);
