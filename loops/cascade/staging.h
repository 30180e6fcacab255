/* Which members of a cascade run, and at what power. */
#pragma once

#include "loops/cascade/state.h"

int cascade_called_count(const struct cascade *cascade);

/* One scan with a good header sensor and a demand. */
void staging_step(const struct loop *loop, struct cascade *cascade, const struct scan *scan, double header);

/* With no header sensor: calls every ready member of the first rank that has one. */
void staging_call_all(const struct loop *loop, struct cascade *cascade, const struct image *image);

void staging_stop(struct cascade *cascade);
