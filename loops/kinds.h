/* The table of all kinds of loop. */
#pragma once

#include "loops/kind.h"

/* In the order of the scan. It ends with NULL. */
extern const struct loop_kind *const loop_kinds[];

/* The kind that a point's family belongs to, or NULL. */
const struct loop_kind *loop_kind_of(point_id point);
