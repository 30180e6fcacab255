/* Heats a new floor through stated flow temperatures, each for a stated time (EN 1264-4). */
#pragma once

#include "core/process/explanation.h"
#include "core/process/scan.h"
#include "core/settings/settings.h"

enum { SCREED_STEPS = 16 };

struct screed_programme {
    int count;
    struct screed_step {
        float flow;
        int32_t lasts_s;
    } steps[SCREED_STEPS];
};

struct screed_settings {
    struct screed_programme screed;
    int64_t screed_start; /* local time, as civil_seconds counts it; 0 for none */
};

struct screed {
    int64_t begun_for; /* the screed_start of the programme that has begun */
    int64_t heated_ms;
    bool finished;
    int step; /* from 1; 0 while no programme runs */
    bool paused;
};

/* `flows` are the loop's limits. */
void screed_read(struct screed_settings *settings, struct reader *reader, struct section *section, struct range flows);

/* Returns the flow that it wants, or 0. Only time in which the loop was `heating` counts, so that a power cut or a
 * fault lengthens the programme and never skips a step. `point` is the one that its events are about. */
double screed_step(struct screed *state, const struct screed_settings *settings, const struct scan *scan, bool heating,
                   point_id point);

void screed_explain(const struct screed *state, const struct screed_settings *settings, struct branch at);
