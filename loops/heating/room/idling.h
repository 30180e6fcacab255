/* Whether a heating loop needs no heat, and may stop its pump. */
#pragma once

#include "loops/heating/room/correction.h"

enum idling_reason {
    IDLING_NOT,
    IDLING_COASTING, /* the room cools into its setback, but in frost the water is kept moving */
    IDLING_WARM_ROOM,
    IDLING_NO_LOAD,
};

struct idling {
    enum idling_reason reason;
    int64_t unloaded_ms;
};

struct idling_inputs {
    double comfort, outdoor, load;
    bool flow_wanted; /* for its own sake, whatever the load */
};

void idling_step(struct idling *state, const struct room_correction *room, const struct room_settings *settings,
                 const struct idling_inputs *inputs, int step_ms);

static inline bool idling_stops_pump(const struct idling *state)
{
    return state->reason >= IDLING_WARM_ROOM;
}
