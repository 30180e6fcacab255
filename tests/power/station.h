/* A controller at work on a state folder, and what it has promised to keep. */
#pragma once

#include "core/random.h"
#include "tests/support/parts.h"

enum promised_number {
    SETTING,     /* K1, which makes a revision */
    WRITTEN,     /* R3, a retained value that is written from outside */
    COMPUTED,    /* R4, one that changes with no event */
    SAMPLED,     /* moments in the history */
    DRIVEN_FILE, /* the number in driven-outputs */
    PROMISED_NUMBERS,
};

/* Each number only rises. */
struct promises {
    int at_least[PROMISED_NUMBERS];
    bool has_backup;
    bool has_old_rows; /* of tests/formats/1 */
    bool running;      /* so a start after it must not trust the valves' estimates */
};

struct station {
    struct parts parts;
    const char *folder;
    struct promises promised;
};

/* Fills a folder as release 0.1.0 left it. */
void station_lay_format_1(struct station *station);

/* These three wait for the disk, and then raise the promises. The start fails if the store cannot be written. */
bool station_start(struct station *station);
void station_change(struct station *station, enum promised_number which, int amount);
void station_stop(struct station *station);

/* Starts on what a cut has left, and stops again. Returns the first broken promise, or NULL. */
const char *station_find_loss(const char *folder, const struct promises *promised, struct promises *found);
