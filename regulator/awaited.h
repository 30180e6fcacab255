/* Inputs that a reload has wired and that have not been read yet, and all that gates work out from them. */
#pragma once

#include "io/condition.h"
#include "regulator/plant/plant.h"

/* The PCIO-01 needs 3.5 s to go round its inputs. Until then the loops would take them for broken. */
enum { LONGEST_AWAITING_MS = 5 * SECOND_MS };

struct awaited {
    bool any;
    int left_ms[PHYSICAL_END];
    struct point_set points;
};

void awaited_add(struct awaited *awaited, point_id input);

/* Returns the points for this scan, or NULL if there are none. */
const struct point_set *awaited_step(struct awaited *awaited, const struct plant *plant, const struct io_state *io,
                                     int step_ms);
