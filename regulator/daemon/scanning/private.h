/* Behind the scanner's handle. Only this folder includes it. */
#pragma once

#include "core/thread.h"
#include "db/store.h"
#include "io/links/link.h"
#include "regulator/daemon/scanning/emulator.h"
#include "regulator/decisions/log.h"

struct scanner {
    struct store *store;
    struct emulator *emulator;
    struct links *links;

    struct thread thread; /* its lock covers this group */
    struct plant *plant;
    struct state *state;
    struct field field;
    struct recorder recorder;
    struct image recorded_image;
    uint64_t late_scans;
    int64_t worst_lateness_ms, started_ms;

    /* The main thread's. */
    struct decision_log *decisions;
    uint64_t swapped_at; /* the last scan before this plant */
    struct plant *wired; /* the plant that the links were built from */
    bool first_start;
    enum mode wanted_mode; /* the one to go back to after FIRST START */
    double values[POINT_COUNT];
    uint64_t copied_at; /* the scan that `values` is of, plus 1; 0 after a write */
};

/* A plant as the links see it. */
struct io_config scanner_lend(struct plant *plant);
