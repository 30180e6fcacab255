/* A zone as a network of resistances and capacities: emitters, air and mass, laid out as the simulator's zone is.
 * Everything is divided by the loss, so heat is in the kelvins that it keeps the room over outdoors. */
#pragma once

#include "ui/fit/zone_log.h"

enum parameter {
    PARAMETER_HEAT,       /* K for a unit of the heat input */
    PARAMETER_GAINS,      /* K from people and lights */
    PARAMETER_AIR_H,      /* capacity over loss */
    PARAMETER_MASS_H,     /* likewise */
    PARAMETER_COUPLING,   /* between air and mass, in losses */
    PARAMETER_DRAUGHT,    /* the share of the loss that does not pass through the mass */
    PARAMETER_FIRST_MASS, /* K over its steady state as the log begins */
    PARAMETER_EMITTER_H,  /* the lag of radiators or floor */
    PARAMETER_SUN,        /* K for 100 W/m² */
    PARAMETER_WIND,       /* more draught for each m/s */
    PARAMETER_SHELTERED,  /* the share of the loss that goes to the ground and to neighbours */
    PARAMETER_DAY_COS,    /* K of gains that go by the time of day */
    PARAMETER_DAY_SIN,
    PARAMETER_WORKING, /* K of gains in working hours */
    PARAMETERS
};

struct network {
    enum heat_input input;
    double ground;            /* the mean outdoors; what they are warmer by counts among the gains */
    double value[PARAMETERS]; /* 0 for a term that is left out */
};

struct network_state {
    double emitted, air, mass;
};

/* What acts through one hour. The heat is `heat.value` less `heat.slope` times the air's temperature. */
struct drive {
    double outdoor, wind;
    double gains, sun;
    struct heat heat;
};

/* It is stable whatever the parameters. */
void network_step(const struct network *network, struct network_state *state, const struct drive *drive);

/* The room at the start of each of the log's first `count` hours, from the inputs alone. The room sensor gives only the
 * first value, and another after each gap in the inputs; until then the result is NaN. */
void network_run(const struct network *network, const struct zone_log *log, size_t count, double *room);

/* The quick and the slow time constant with which the unheated zone cools, in hours. */
void network_time_constants(const struct network *network, double hours[2]);
