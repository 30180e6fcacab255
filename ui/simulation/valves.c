#include "ui/simulation/valves.h"

void valves_take_as_shut(struct state *state, const struct plant *plant, const struct rig *rig)
{
    for (int i = 0; i < plant->loops.valves.count; i++) {
        const struct loop *loop = plant->loops.valves.item[i];
        const int device = plant->io.channel[loop->servo->valve[0]].device;
        struct valve *valve = &loops_servo(&state->loops, loop)->valve;
        if (device >= 0 && rig->played[device] && valve->reference_after_ms > 0)
            valve->unknown = false;
    }
}
