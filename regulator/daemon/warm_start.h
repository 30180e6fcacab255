/* Starting from the best retained values that can be read, and taking up the database's when they come late. */
#pragma once

#include "core/process/points.h"
#include "db/retained_copy.h"
#include "db/stored.h"

struct station;
struct plant;

struct warm_start {
    bool awaited;        /* the database has not been read yet */
    char *basis;         /* what the run began from, while stored values are still to be taken up */
    int64_t row_crc;     /* of the database's row that the basis is known to be as new as */
    int64_t recent_ms;   /* until then, the stored integrators are better than the running ones */
    char *postponed;     /* values that wait for the end of FIRST START */
    int64_t revision_id; /* the newest that the start knew of */
    int64_t first_id;    /* the one that it ran */
    uint32_t latches;    /* as last given to the store */
};

/* Fills the new state, before its first scan. `plant` is NULL in FIRST START. */
void warm_start_begin(struct station *station, const struct plant *plant, const struct stored *stored,
                      const struct retained_copy *copy);

/* Takes up the database's values and configuration once they have been read. It may replace the plant. */
void warm_start_watch(struct station *station);

/* Takes up the values that waited for a plant, if there is one now. */
void warm_start_after_first_start(struct station *station);

/* A value that someone has written wins over the stored one. */
void warm_start_note_write(struct station *station, point_id point);

/* After this, no stored value is taken up: the state is meant to be cold. */
void warm_start_give_up(struct warm_start *warm);
