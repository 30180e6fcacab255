/* All that stands for the daemon: its threads and its stored values, in simulated time. */
#pragma once

#include "regulator/state.h"

/* Where the retained values are kept. */
struct storage {
    char *text; /* NULL before the first write */
    int64_t unwritable_until_ms, unreadable_until_ms;
    bool stopped;   /* the text is that of a clean stop */
    enum mode mode; /* that the last run was killed in */
};

struct controller {
    struct plant *plant;
    struct state *state;
    struct threads *threads; /* the adapter's own */
};

/* These take the plant over. A reload returns false, and does not, while the one before it is still under way. */
struct controller *controller_start(struct plant *plant, struct storage *storage, int64_t now_ms, int64_t wall_ms);
bool controller_reload(struct controller *controller, struct plant *plant, int64_t now_ms);

/* Lets every link take its turns up to that time. */
void controller_run_links(struct controller *controller, int64_t now_ms);

void controller_scan(struct controller *controller, int64_t now_ms, int64_t wall_ms);

/* The retained values to store, for the caller to free; NULL if the daemon would store none now. */
char *controller_retained(struct controller *controller);

/* A clean stop, up to the storing of the retained values. Returns when the process ends. */
int64_t controller_stop(struct controller *controller, int64_t now_ms);

/* With no stop before it, this is a kill. */
void controller_free(struct controller *controller);
