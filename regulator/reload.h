/* Moves a running state from one plant to the next, so that whatever the two have in common goes on without a bump. */
#pragma once

#include "regulator/state.h"

/* Fits a running state to a new plant. */
void state_reload(struct state *state, const struct plant *from, const struct plant *to);
