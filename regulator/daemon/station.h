/* What the daemon's parts share. The main thread runs the sockets and alone replaces the plant; it may read the
 * plant at any time, and the rest of what the scan uses only under the scanner's lock, briefly. */
#pragma once

#include "core/thread.h"
#include "db/store.h"
#include "regulator/daemon/daemon.h"
#include "regulator/daemon/run_marker.h"
#include "regulator/daemon/warm_start.h"

struct timing {
    uint64_t late; /* scans */
    int64_t worst_ms;
    int64_t started_ms; /* monotonic */
};

struct waiter {
    uint64_t ticket;
    void (*callback)(void *context, const char *trouble);
    void *context;
};

struct station {
    struct daemon_options options;
    struct event_base *base;
    struct store *store;
    struct control *control;
    struct serving *serving;
    struct fleet *fleet;
    struct links *links;
    bool written;         /* since the servers last copied the image */
    struct events logged; /* on their way from the scan to the log and the store */

    struct revision revision; /* in force; it has no text in FIRST START */
    bool first_start;
    bool file_is_wrong;
    struct error file_error;
    uint32_t checksum;   /* of the plant */
    struct plant *wired; /* the plant that the links were built from */
    int64_t verify_due_ms, retain_due_ms;

    struct past_fault past_faults[8];
    uint64_t notified_scans; /* as of the last word to systemd */
    int64_t notify_due_ms;
    int wrong_pins;
    int64_t pin_barred_until_ms;
    int messages[2]; /* received by the first two servers, for the panel's lamps */

    struct last_run last_run;
    struct warm_start warm;
    struct store_status store_status;
    bool touched;    /* there is a change that the store has not been given */
    bool unstored;   /* there is one that it could not write */
    uint64_t ticket; /* of the last change */
    struct waiter *waiters;
    size_t waiter_count;

    struct thread scanner;
    struct plant *plant;
    struct state *state;
    struct field field;
    struct recorder recorder;
    struct image idle_image;
    struct timing timing;
};

static inline void station_lock(struct station *station)
{
    thread_lock(&station->scanner);
}

static inline void station_unlock(struct station *station)
{
    thread_unlock(&station->scanner);
}

/* A copy of the state to study at leisure. Free it with free(). */
struct state *station_snapshot(struct station *station);

/* Where the main thread puts events of its own. */
struct events *station_notes(struct station *station);

/* Logs and stores the events that have gathered. Returns whether there were any. */
bool station_pass_events(struct station *station);

/* Changes the mode so that it outlives a crash. Returns false if it is in force but will not. */
bool station_set_mode(struct station *station, enum mode mode, const char *who);

void station_save_retained(struct station *station);

/* Turns the store's status into its alarm, and tells those who wait for it. */
void station_watch_store(struct station *station);

/* The scan's thread. Stopping leaves the outputs safe. */
void scanner_start(struct station *station);
void scanner_stop(struct station *station);
