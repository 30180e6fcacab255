/* Fits a zone's building to its log: checks that the log can tell, and chooses the form that predicts best. */
#pragma once

#include "ui/fit/estimate.h"

enum { USUAL_FIT_S = 365 * DAY_S, FEWEST_FIT_DAYS = 5 };

struct fit_request {
    unsigned barred_inputs; /* a bit for each heat input that may not be used */
    bool room_may_be_still; /* the balance of heat is enough, and the time constants may be the priors */
};

struct fit {
    struct estimate estimate;
    struct network network;
    struct validation validation;
    size_t hours;    /* that were judged */
    bool room_moved; /* by enough to show the time constants */
};

/* Refuses, with the reason, a log that cannot determine the building. */
bool fit_zone(struct fit *fit, const struct zone_log *log, struct fit_request request, struct error *error);

/* Whether the fit predicts better than one that is given only the mean of its heat input. */
bool fit_heat_matters(const struct fit *fit, const struct zone_log *log);

/* The heat that a network takes for each kelvin indoors over outdoors. NaN if the log lacks what it is measured by. */
double fit_loss_power(const struct network *network, const struct zone_log *log); /* in the power's unit */
double fit_loss_load(const struct network *network, const struct zone_log *log);  /* as a share of the design load */

const char *heat_input_name(enum heat_input input);
