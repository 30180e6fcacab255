/* The historian's settings: which points go into which bank, how often and for how long. */
#pragma once

#include "core/settings/settings.h"

enum { BANKS = 3 };

struct bank {
    int64_t period_ms;
    int64_t keep_ms;
    struct point_set points; /* analogue ones only */
};

struct history_settings {
    struct bank banks[BANKS];
    struct point_set points; /* all that is recorded */
    struct point_set binary; /* those recorded on change */
    int64_t keep_changes_ms, keep_events_ms;
    double max_size; /* MB */
};

/* Reads [history] and [bank1] to [bank3]. `usual` is what is recorded when the plant file lists no points. */
void history_read(struct history_settings *settings, struct reader *reader, const struct point_set *usual);

/* In MB, from the text of a plant that has not been built yet. */
double history_max_size(const char *plant_text);
