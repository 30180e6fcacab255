/* Seeded random numbers, the same on every machine: for sensor noise and tests, never for secrets. */
#pragma once

#include "core/base.h"

struct random {
    uint64_t state; /* any seed will do */
};

/* SplitMix64. */
static inline uint64_t random_bits(struct random *random)
{
    uint64_t bits = random->state += UINT64_C(0x9E3779B97F4A7C15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94D049BB133111EB);
    return bits ^ bits >> 31;
}

/* From 0 to limit − 1. */
static inline int random_below(struct random *random, int limit)
{
    return (int)((random_bits(random) >> 32) * (uint64_t)limit >> 32);
}

static inline double random_between(struct random *random, double low, double high)
{
    return low + (high - low) * ((double)(int64_t)(random_bits(random) >> 11) * 0x1p-53);
}
