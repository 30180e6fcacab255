/* The one step that changes a state. It does no I/O, allocates nothing and reads no clock. */
#pragma once

#include "regulator/state.h"

/* One scan. With no field, inputs keep what was written to them and outputs go nowhere. */
void state_scan(struct state *state, const struct plant *plant, struct field *field, const struct moment *now);
