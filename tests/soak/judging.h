/* What the invariants share: the time that the controller is given, and the count of cases and violations. */
#pragma once

#include "tests/soak/soak.h"

/* A reload earns no time. */
enum {
    REACTION_MS = 3 * SECOND_MS,  /* a poll in, two scans, and a poll out for each of a valve's relays */
    LINK_BACK_MS = 5 * SECOND_MS, /* a dead device is polled once a second, after a time-out that is under way */
    START_MS = 8 * SECOND_MS,     /* the inputs have 5 s to come in */
    NOTICE_MS = 5 * SECOND_MS,    /* until a silent device's inputs are bad */
    TAKE_UP_MS = 15 * SECOND_MS,  /* until stored values that can be read again are in force */
};

/* A case is a stretch of time through which an invariant applies to one thing. It is violated once at most. */
struct invariant {
    const char *name;
    struct verdict {
        bool applies, violated;
    } verdicts[TERMINALS];
    double cases, violations;
};

/* Returns true for a new violation, which the caller then describes. */
static inline bool invariant_fails(struct invariant *invariant, int which, bool applies, bool holds)
{
    struct verdict *verdict = &invariant->verdicts[which];
    const bool fresh = applies && !holds && !verdict->violated;
    invariant->cases += applies && !verdict->applies;
    *verdict = (struct verdict){applies, applies && (verdict->violated || !holds)};
    return fresh;
}

/* Counts a violation, and prints the first few with the seed and the last faults. */
PRINTF(3, 4) void invariant_violated(struct invariant *invariant, const struct soak *soak, const char *format, ...);

/* Adds the cases and the violations of each to `all`. Returns whether they held. */
bool invariant_report(const struct invariant *invariants, int count, cJSON *all);

static inline void postpone(int64_t *due_ms, int64_t to_ms)
{
    if (*due_ms < to_ms)
        *due_ms = to_ms;
}
