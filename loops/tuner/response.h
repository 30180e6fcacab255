/* Times how a loop answers a new setpoint, or a sudden load after hours of calm. The measure is the mean residence
 * time of the method of moments: the error's area over its size. */
#pragma once

#include "loops/tuner/sample.h"

enum response_phase { RESPONSE_CALM, RESPONSE_CLOSING, RESPONSE_SETTLING, RESPONSE_VOID };

struct response {
    bool primed;
    enum response_phase phase;
    double phase_s;
    double former_setpoint; /* lags behind the setpoint */
    bool by_setpoint;
    double direction, first_setpoint;
    double area, peak, peak_s, lowest, closing_s;
    double residence_s;
};

/* Returns the residence time once an answer has come to rest with no overshoot and no lack of heat; else 0. */
double response_step(struct response *response, const struct loop_sample *sample);
