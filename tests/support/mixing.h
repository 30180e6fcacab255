/* A mixing valve before radiators, written apart from sim/: its gain, slack and delay can be made awkward. */
#pragma once

#include "core/random.h"
#include "tests/support/fixture.h"

enum { MIXING_LONGEST_PIPE_S = 300 };

struct mixing {
    double supply, outdoor; /* °C */
    double oversize;        /* 1 mixes in proportion to the stroke; 4 takes four times the hot water near its seat */
    double backlash;        /* of the stroke */
    double pipe_s, sensor_s;
    double swing, swing_s; /* of the supply: ± K, and the period */
    bool analog;

    struct fixture *fixture;
    struct random noise;
    double motor, plug, water, sensed, motion;
    double pipe[2 * MIXING_LONGEST_PIPE_S + 1];
    long scans;
    int lowered, raised; /* events of the tuner */
};

struct mixing_result {
    double rms; /* K, of the real flow against the wanted one */
    double starts_a_day;
};

/* [ut1] with these keys more. The fields above `fixture` are the caller's. */
void mixing_start(struct mixing *plant, const char *keys);
struct mixing_result mixing_run(struct mixing *plant, double hours);
