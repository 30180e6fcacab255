/* One run: the plant, the controller that comes and goes, and what has been done to them. */
#pragma once

#include "core/json.h"
#include "tests/soak/controller.h"
#include "tests/soak/world.h"

enum { FAULTS_REMEMBERED = 10 };

struct soak {
    int seed;
    bool verbose;
    struct random dice;
    struct world world;
    struct storage storage;
    struct controller *controller; /* NULL while it is down */
    int64_t start_ms;              /* its last start, or its next */
    int64_t clock_error_ms;
    int64_t reloaded_ms;
    struct invariants *invariants;
    char last_faults[FAULTS_REMEMBERED][120];
    uint64_t fault_count;
};

/* The plant that the site's file gives now. */
struct plant *soak_build_plant(const struct soak *soak);

/* Writes the retained values, if the storage lets it. */
void soak_store_retained(struct soak *soak);

/* Such as "day 3 04:05:06.5", counted from the soak's start. */
struct label soak_time(const struct soak *soak);
