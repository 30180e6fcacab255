/* Making the outputs safe, in HALT and at a stop, and saying so only once their devices have confirmed it. */
#pragma once

#include "regulator/state.h"

/* The longest that a stop goes on trying. */
enum { LONGEST_STOP_MS = 10 * SECOND_MS };

/* The scan's part, after a change to HALT: logs that the outputs are safe, or names those that are not. */
void safe_outputs_watch(struct state *state, const struct plant *plant, const struct field *field, int step_ms);

/* Takes the place of the scan during a stop, `step_ms` after the last of either. Returns true when there is nothing
 * more to wait for. */
bool safe_outputs_step(struct state *state, const struct plant *plant, struct field *field, int step_ms);

/* Ends a stop, and logs its outcome. `leftovers` names what reloads have left unsafe, and is NULL if there is none. */
void safe_outputs_finish(struct state *state, const struct plant *plant, const struct field *field,
                         const char *leftovers);
