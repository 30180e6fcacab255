/* The loops' share of what a warm restart keeps. */
#pragma once

#include "core/retention.h"
#include "regulator/state.h"

void retained_walk_loops(struct retention *kept, struct state *state, const struct plant *plant);
