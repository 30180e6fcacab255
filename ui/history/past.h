/* Why a point had its value at some time: the recorded decisions, with the values that the history has for then. */
#pragma once

#include "core/process/explanation.h"
#include "ui/history/archive.h"

struct past_answer {
    struct explanation explanation; /* for the caller to free */
    bool recorded;                  /* otherwise it says why nothing is known */
    int64_t revision;               /* of the plant file then in force, or 0 */
};

/* The archive's plant becomes that of the time. Fails for an unknown name or a damaged record. */
bool past_explain(struct archive *archive, const char *name, int64_t at_s, bool controller_runs,
                  struct past_answer *answer, struct error *error);
