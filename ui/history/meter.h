/* A heat meter's total, as the history has it. */
#pragma once

#include "db/history/trace.h"

/* Marks as bad the readings that leap down or up and come back, as those of a meter that fails to answer do.
 * A fall that lasts is a new meter, and stays. */
void meter_drop_glitches(struct trace *total);

/* When the total had this value: a single reading at its own time, and a mean in its middle. */
double meter_moment_s(const struct stretch *item);
