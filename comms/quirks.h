/* What a master has learnt about its line. It belongs to the line, and so outlasts a reload. */
#pragma once

#include "core/error.h"

/* Enough of a request to tell whether another asks as much of the same device. */
struct request_kind {
    int unit, function;
    size_t answer_size;
};

/* Start from zero. */
struct quirks {
    bool echoes;                 /* the adapter gives back what is sent */
    int64_t echo_known_until_ms; /* after which `echoes` has to be checked */
    uint64_t unanswered[256];    /* by unit, a bit for each shape of answer that may yet come late */

    /* Of the present connection. */
    int64_t opened_ms, silent_since_ms;
    int wait_ms;                 /* from its opening to its first request */
    int answers, silences;       /* the second in a row; both stop at 2 */
    struct request_kind ignored; /* the last one */
    bool given_up;               /* by us */

    /* Connections in a row that brought no answer, that closed after one, and that were deaf at first. */
    unsigned useless_connections, short_lived, deaf;
    int deaf_ms;
    int64_t deaf_seen_ms;
};

void quirks_note_connection(struct quirks *quirks, int64_t now_ms);
void quirks_note_answer(struct quirks *quirks, struct request_kind kind, int64_t sent_ms);

/* Returns whether to give the connection up. `patient` is for a gateway, whose devices may be the silent ones. */
bool quirks_note_silence(struct quirks *quirks, struct request_kind kind, bool patient, int64_t now_ms);

/* Adds those that are unusual to a list. */
void quirks_describe(const struct quirks *quirks, struct error *list);

/* Adds one item to a list of what was detected. */
PRINTF(2, 3) void detected_add(struct error *list, const char *format, ...);
