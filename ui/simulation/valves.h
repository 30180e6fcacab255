/* The model's valves begin shut, so a controller that starts cold beside them need not look for their end stops. */
#pragma once

#include "regulator/state.h"
#include "sim/rig.h"

void valves_take_as_shut(struct state *state, const struct plant *plant, const struct rig *rig);
