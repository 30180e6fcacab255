/* The model plant: one circuit for each loop, moved by the controller's outputs and seen through its sensors. */
#pragma once

#include "sim/model/circuit.h"
#include "sim/model/faults.h"
#include "sim/weather/weather.h"

enum { CIRCUITS = 28, TWINS = 16 };

struct twin_wiring {
    point_id pumps[2], faults[2], flow_switch;
};

struct model_settings {
    double boiler;       /* °C */
    double boiler_swing; /* K either side */
    int64_t boiler_cycle_ms;
    point_id boiler_sensor, heat_meter, hot_water_meter;
    struct point_set steady; /* sensors that are meant to stay at their `initial` */
    double heat_unit_j, hot_water_unit_j;
    double sensor_noise;
    int64_t sensor_lag_ms;
    int seed;
    struct circuit_settings circuits[CIRCUITS];
    int count;
    struct boiler_room_settings room;
    struct twin_wiring twins[TWINS];
    int twin_count;
    struct stated_faults faults;
};

/* Reads [model] and each circuit's [model …]. The wirings and their count must be filled in already. */
void model_read(struct model_settings *settings, struct reader *reader);

/* Takes over another model's boiler, rooms and tanks, for the loops that both have. The wiring stays. */
void model_take_building(struct model_settings *settings, const struct model_settings *other);

struct model {
    const struct model_settings *settings;
    const struct weather *weather;
    double latitude, longitude;
    struct random noise, taps;
    struct conditions conditions;
    int64_t minute;
    /* For the demo and for tests. */
    double outdoor_shift;
    bool clear_sky;
    bool boiler_out;
    struct circuit circuits[CIRCUITS];
    struct source sources[HEAT_SOURCES];
    int64_t elapsed_ms;
    bool standing[FAULTS];
    double stuck_at[FAULTS]; /* of a broken DA output or a frozen sensor */
    double wall_sun;         /* on a sensor that faces south, with its lag; 1 in full sun */
};

/* `values` is the controller's image. The model reads setpoints there, to start warm and to keep the score. */
void model_init(struct model *model, const struct model_settings *settings, const struct weather *weather,
                const double *values, int64_t unix_s);

/* `wires`, indexed by point, holds the outputs as they reach the plant, and gets what the sensors measure. */
void model_step(struct model *model, double *wires, const double *values, const struct moment *now);

/* Whether that point has failed outright by a stated fault. */
bool model_has_broken(const struct model *model, point_id point);

double model_heat_j(const struct model *model, int circuit);
