/* What goes wrong, and what people do, at random moments. */
#pragma once

#include "tests/soak/soak.h"

struct injector;

/* Faults come in bursts, which are that far apart on average. Free it with free(). */
struct injector *injector_create(int64_t gap_ms);

void injector_step(struct injector *injector, struct soak *soak);

/* How many there were of each kind. */
cJSON *injector_counts(const struct injector *injector);

/* The rest is for the functions that inject. */

struct fault_kind {
    const char *name;
    int weight;
    bool needs_controller;
    bool (*inject)(struct injector *injector, struct soak *soak); /* false if it could not */
};

/* Remembers what was done, and returns true. */
PRINTF(2, 3) bool fault_note(struct soak *soak, const char *format, ...);

/* How long a fault lasts: seconds are as likely as minutes. */
int64_t fault_length_ms(const struct injector *injector, struct soak *soak);

/* Puts the changed site in force, or else takes the change back. Every other reload meets a fresh trip. */
bool fault_reload(struct injector *injector, struct soak *soak, const struct site *before);

static inline int pick(struct soak *soak, int count)
{
    return random_below(&soak->dice, count);
}
