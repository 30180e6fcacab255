/* Things that break at stated times: "boiler2 at 2026-01-14 06:00 for 2d | AD5 after 3h". */
#pragma once

#include "core/clock.h"
#include "sim/model/sources.h"

enum { FAULTS = 32 };

enum fault_manner {
    MANNER_FAILS,
    MANNER_LEAKS,
    MANNER_STUCK,
    MANNER_FROZEN,
    MANNER_SUNLIT,
    MANNER_DRAINS,
    MANNER_GIVES
};

/* With neither a source nor a point, it is the fixed supply that fails. */
struct fault {
    int source; /* from 1 */
    point_id point;
    enum fault_manner manner;
    double amount; /* in the unit of the manner */
    bool dated;
    int64_t from_s;   /* local time as civil_seconds gives it if `dated`, or else from the start of the run */
    int64_t length_s; /* 0 for ever */
    char text[96];
};

struct stated_faults {
    struct fault item[FAULTS];
    int count;
};

/* Adds the faults that a text lists. */
bool faults_parse(struct stated_faults *faults, const struct boiler_room_settings *room,
                  const struct dictionary *dictionary, const char *text, struct error *error);

bool fault_stands(const struct fault *fault, int64_t local_s, int64_t elapsed_s);
