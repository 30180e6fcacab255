/* Hot water with no tank: a plate exchanger in counterflow behind a valve, two taps, and a circulation pipe. */
#pragma once

#include "sim/equipment/pipe.h"
#include "sim/model/tank.h"

enum { PLATE_CELLS = 6, PLATE_TAPS = 2 };

struct plate_settings {
    double power;            /* W, heating mains water to 55 °C with the valve open and a supply of 70 °C */
    double volume;           /* litres of water that hold as much heat as it does */
    double draw;             /* litres a day */
    double tap_flow[2];      /* l/min: the least and the most of one tap */
    double circulation_flow; /* l/min */
    double pipe_volume;      /* litres from its outlet to the sensor, or NaN */
    int64_t sensor_lag_ms;
};

struct tap {
    double flow; /* l/min */
    double left_s;
};

struct plate {
    double cells[PLATE_CELLS]; /* steel and tap water, from the cold end */
    double circulation;        /* the water in that pipe */
    struct pipe pipe;
    double outlet; /* at the sensor, and so at the taps */
    struct tap taps[PLATE_TAPS];
    double tapped; /* l/min */
    double heat_j, lost_j;
};

/* What passes the primary side with the valve open, in W/K. */
static inline double plate_primary_flow(const struct plate_settings *settings)
{
    return settings->power / 35;
}

void plate_init(struct plate *plate, double water);

void plate_move_taps(struct plate *plate, const struct plate_settings *settings, int hour, struct random *random,
                     double step_s);

/* `valve` is 0 to 1. Returns the power drawn from the boiler, in W. */
double plate_step(struct plate *plate, const struct plate_settings *settings, double boiler, double valve,
                  bool circulating, double step_s);

/* Above 0 °C. */
double plate_stored_j(const struct plate *plate, const struct plate_settings *settings);
