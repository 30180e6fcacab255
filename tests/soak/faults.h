/* What goes wrong, and what people do, at random moments. */
#pragma once

#include "tests/soak/soak.h"

struct injector;

/* Faults come in bursts, which are that far apart on average. Free it with free(). */
struct injector *injector_create(int64_t gap_ms);

void injector_step(struct injector *injector, struct soak *soak);

/* How many there were of each kind. */
cJSON *injector_counts(const struct injector *injector);
