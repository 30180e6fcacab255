/* A quick way to tell that what decides a point may have changed, without writing its explanation. */
#pragma once

#include "regulator/state.h"

enum cue_value {
    CUE_NO_VALUE, /* a valve's relay, which pulses all day */
    CUE_QUALITY,  /* a measurement: only whether it is bad */
    CUE_WHOLE,    /* a result: its value if that is a state such as 0, 7 or 100 */
    CUE_EXACT,
};

/* Where to look. It holds for one plant. */
struct cue_source {
    point_id point, activity;
    enum cue_value value;
    int device;              /* or -1 */
    const struct gate *gate; /* or NULL */
    const struct loop *loop; /* that works it out, or NULL */
};

struct cue_source cue_source_of(const struct plant *plant, point_id point);
uint64_t cue_read(const struct cue_source *source, const struct plant *plant, const struct state *state);

static inline uint64_t hash_mix(uint64_t hash, uint64_t value)
{
    hash = (hash ^ value) * 0x9E3779B97F4A7C15;
    return hash ^ hash >> 32;
}
