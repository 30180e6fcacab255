#include "loops/heating/room/idling.h"

static const double least_load = 0.02;
static const double frost_below = 0, frost_over_above = 1; /* °C outdoors */
enum { UNLOADED_MS = 15 * MINUTE_MS };

static enum idling_reason choose(const struct idling *state, const struct room_correction *room,
                                 const struct room_settings *settings, const struct idling_inputs *inputs)
{
    const bool stopped = state->reason == IDLING_WARM_ROOM;
    if (state->unloaded_ms >= UNLOADED_MS)
        return IDLING_NO_LOAD;
    if (!room->warm)
        return IDLING_NOT;
    if (room->smoothed - inputs->comfort > (stopped ? settings->room_stop / 2 : settings->room_stop))
        return IDLING_WARM_ROOM;
    if (inputs->outdoor > (stopped ? frost_below : frost_over_above))
        return IDLING_WARM_ROOM;
    return IDLING_COASTING;
}

void idling_step(struct idling *state, const struct room_correction *room, const struct room_settings *settings,
                 const struct idling_inputs *inputs, int step_ms)
{
    const bool unloaded = state->reason == IDLING_NO_LOAD;
    if (inputs->flow_wanted || isnan(settings->room_stop) || inputs->load > (unloaded ? least_load : 0))
        state->unloaded_ms = 0;
    else if (!unloaded)
        state->unloaded_ms += step_ms;
    state->reason = choose(state, room, settings, inputs);
}
