/* A hot-water loop on plate exchangers that are drawn at random. They share nothing with the simulator's model. */
#pragma once

#include "core/base.h"

enum flow_signal { SIGNAL_NONE, SIGNAL_SWITCH, SIGNAL_METER };

struct exchanger {
    uint64_t seed;       /* of the taps and the noise */
    int cells;           /* in counterflow; 0 for one lumped mass that is heated by the ε-NTU law */
    double design_flow;  /* kg/s of tap water, from 10 to 55 °C */
    double primary;      /* °C */
    double primary_flow; /* kg/s through the open valve */
    double ua;           /* W/K */
    double capacity;     /* J/K */
    double circulation;  /* kg/s; 0 for none */
    double pipe_kg;      /* up to the sensor, which then sees standing water between draws; 0 if it is in the port */
    double delay_s, sensor_lag_s;
    double travel_s, backlash, authority;
    bool fixed_lag; /* a lumped mass answers at every flow as at the design flow */
    bool equal_percentage, three_point;
};

struct exchanger_trial {
    double share;     /* of the draw time within 3 K of 55 °C */
    double peak;      /* °C, of the water drawn */
    double starts;    /* of the motor, an hour */
    double idle_open; /* the valve's mean position between draws */
};

struct exchanger exchanger_draw(uint64_t seed);

/* `keys` go into the loop's section, beside its points and `travel`. All but the first five minutes count. */
struct exchanger_trial exchanger_try(const struct exchanger *exchanger, enum flow_signal signal, const char *keys,
                                     int hours);
