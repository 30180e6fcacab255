/* The model plant: one circuit for each loop, moved by the controller's outputs and seen through its sensors. */
#pragma once

#include "core/clock.h"
#include "core/settings/settings.h"
#include "sim/model/faults.h"
#include "sim/model/sources.h"
#include "sim/model/tank.h"
#include "sim/model/zone.h"
#include "sim/weather/weather.h"

enum circuit_kind { CIRCUIT_ZONE, CIRCUIT_TANK, CIRCUIT_PRESSURE, CIRCUIT_EXCHANGER, CIRCUIT_MAKEUP };

enum { CIRCUITS = 28, TWINS = 16 };

/* How a circuit is connected, as its loop's section says. Any point may be POINT_NONE. */
struct wiring {
    enum circuit_kind kind;
    char title[TITLE_SIZE]; /* "ut1" */
    int source;             /* from 1, that it draws from or, for an exchanger, is; 0 is the fixed supply */
    point_id valve[2], pumps[2];
    point_id sensor; /* flow, water or pressure */
    point_id supply_sensor, outdoor, room, return_water, wind, power, irradiance, solarimeter[2];
    double c12;
    int64_t travel_ms;
    double window_m2_per_w[ZONE_WINDOWS], window_azimuth[ZONE_WINDOWS]; /* the reference room's */
    point_id setpoint, setback, on, all_on;
};

struct twin_wiring {
    point_id pumps[2], faults[2], flow_switch;
};

struct circuit_settings {
    struct wiring wiring;
    bool described;    /* by a [model …] section */
    point_id pumps[2]; /* either moves the water */
    struct zone_settings zone;
    struct tank_settings tank;
    double supply; /* the pressure before a reduction valve */
    double leak;   /* bar a day, that make-up water replaces */
    int64_t travel_ms;
};

struct model_settings {
    double boiler; /* °C */
    point_id boiler_sensor, heat_meter;
    struct point_set steady; /* sensors that are meant to stay at their `initial` */
    double heat_unit_j;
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

struct score {
    double cold_kh, warm_kh;
    double lowest, highest, mean_sum, judged_s; /* of the room or the water, while it is wanted */
    double coldest;                             /* at any time */
    double strokes;
    int64_t moves;
    int64_t both_ways; /* scans with both relays closed */
};

struct circuit {
    double position;
    int motion;
    struct zone zone;
    struct exposure exposure;
    double irradiance; /* on window 1 */
    struct tank tank;
    double supply, pressure;
    double power_w;
    double sensed, sensed_room, sensed_return, sensed_irradiance;
    struct score score;
};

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
    double stuck_at[FAULTS]; /* of a broken DA output */
};

/* `values` is the controller's image. The model reads setpoints there, to start warm and to keep the score. */
void model_init(struct model *model, const struct model_settings *settings, const struct weather *weather,
                const double *values, int64_t unix_s);

/* `wires`, indexed by point, holds the outputs as they reach the plant, and gets what the sensors measure. */
void model_step(struct model *model, double *wires, const double *values, const struct moment *now);

/* Whether a stated fault of that point stands. */
bool model_has_broken(const struct model *model, point_id point);

double model_heat_j(const struct model *model, int circuit);
