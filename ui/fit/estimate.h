/* Finds the parameters of one form of network by least squares, within bounds and drawn toward usual buildings. */
#pragma once

#include "ui/fit/network.h"

enum { FOLDS = 4, NO_FOLD = -1 };

/* Which terms a network has, beside air and mass. */
struct form {
    enum heat_input input;
    bool emitter, sun, wind, ground, daily;
};

struct estimate {
    struct form form;
    double usual_heat;                         /* PARAMETER_HEAT, if the heating alone kept the room warm */
    double ground;                             /* °C */
    double weight;                             /* of a kelvin of error, against the priors */
    double scaled[PARAMETERS];                 /* in standard deviations from the prior */
    double covariance[PARAMETERS][PARAMETERS]; /* of those */
};

/* Whether an hour's room counts: it is known, and so are the inputs, and the weather is cool enough to heat in. */
bool is_judged(const struct zone_log *log, size_t hour, enum heat_input input);

struct estimate estimate_make(const struct zone_log *log, struct form form);
struct network estimate_network(const struct estimate *estimate);

/* The network with one parameter so many standard deviations off, and the others as they then fit best. */
struct network estimate_varied(const struct estimate *estimate, enum parameter parameter, double deviations);

/* A controller that holds the room makes any building look heavy, and the covariance does not show that. This widens
 * the capacities' ranges to take in those of the priors. */
void estimate_doubt_capacities(struct estimate *estimate);

/* Root mean squares in K, over stretches of days that were left out of the fit in turn and then run freely. */
struct validation {
    double error, constant_error;
    double swing_error; /* with the drift taken out, as in the fit */
};

struct validation estimate_validate(const struct estimate *estimate, const struct zone_log *log);

/* The room at each hour of the log. From `log->past` on it is a free run, which starts with the model's recent error.
 */
void estimate_predict(const struct estimate *estimate, const struct zone_log *log, double *room);
