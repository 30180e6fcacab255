/* Where a point's value comes from, followed back through the gates. */
#pragma once

#include "regulator/plant/plant.h"

/* The nth point that a loop of any kind names as its interlock; POINT_NONE past the last. */
point_id interlock_of(const struct plant *plant, const struct loop *loop, int place);

/* The points that can trip any loop's interlock: directly, or through `or`, `and` and two-state loops that only follow
 * their input. `latches`, if given, has a flag for each gate memory, and gets those of the latches that do so. */
struct point_set sources_of_interlocks(const struct plant *plant, bool *latches);

/* A point itself, and those that reach it unscaled: by a copy, a sum, `min`, `max` or a branch of `if`. */
struct point_set sources_of_amount(const struct plant *plant, point_id point);
