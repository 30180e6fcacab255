/* Several points' past as means over even steps, read from the coarsest bank that is fine enough for them.
 * Unlike a trace, it takes time and memory by the number of steps, however long they are. */
#pragma once

#include "db/history/banks.h"
#include "db/history/trace.h"

enum { OVERVIEW_POINTS = 24 };

struct step {
    double sum; /* of value × seconds */
    double low, high;
    int64_t known_s; /* 0 where nothing good is known; the rest then means nothing */
};

struct overview {
    /* To be filled in. */
    point_id points[OVERVIEW_POINTS];
    int point_count;
    int64_t from_s, to_s;
    bool recorded_only; /* leaves out what was imported */

    int64_t origin_s, step_s; /* where the first step begins, and the length of each */
    size_t step_count;
    struct step *steps; /* those of the first point, then of the second, and so on */
};

/* Narrows the time to what is recorded, and chooses a round step that gives at most about `wanted` of them.
 * With 0 wanted, `step_s` is taken as given. */
bool overview_load(struct overview *overview, sqlite3 *db, const struct history_settings *settings, int wanted,
                   struct error *error);
void overview_free(struct overview *overview);

static inline struct step *overview_steps(const struct overview *overview, int index)
{
    return overview->steps + (size_t)index * overview->step_count;
}
