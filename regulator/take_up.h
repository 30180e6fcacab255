/* Taking up stored values in a state that had to start without them. Three things are compared: the basis, which is
 * the retained text that the run began from; the running state; and what was stored. */
#pragma once

#include "regulator/state.h"

/* For a start that knows nothing of a plant that has run. Every latching alarm stands, and every gate latch that is a
 * loop's interlock is set, until it is released in the usual way or the stored values tell. It belongs in the basis. */
void take_up_presume_latched(struct state *state, const struct plant *plant);

/* A latch that is on does not show that it was set again. Call the first after each scan while the stored values are
 * awaited, and the second when they no longer are. */
void take_up_watch_latches(struct state *state, const struct plant *plant);
void take_up_end_watch(struct state *state, const struct plant *plant);

/* Notes in the basis, which it may move, that someone has written the point. */
void take_up_note_write(char **basis, point_id point);

/* What has changed since the basis stays, and the rest becomes what was stored. A counter, or a gate that adds to
 * itself, gets the sum of both. With `recent`, the loops' integrators and filters are the stored ones even though they
 * have moved. Valve estimates are never taken. */
void take_up(struct state *state, const struct plant *plant, const char *basis, const char *stored, bool recent);

/* Changes whenever a latching alarm or a gate latch does. */
uint32_t latches_checksum(const struct state *state, const struct plant *plant);
