/* One point's entry in the record of decisions. */
#pragma once

#include "regulator/decisions/cue.h"

#include <sqlite3.h>

struct decision_entry {
    struct explanation lines;
    bool only_asked;
    uint64_t shape;   /* a hash of what it says, without the numbers that drift */
    uint64_t wording; /* and with them */
};

/* Free it with explanation_free on its lines. */
void decision_entry_make(struct decision_entry *entry, const struct cue_source *source, const struct plant *plant,
                         const struct state *state);

void decision_entry_write(const struct decision_entry *entry, const struct cue_source *source, sqlite3_str *out);
