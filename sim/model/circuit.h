/* One loop's circuit: its valve moves, heat flows, its sensors read, and its score is kept. */
#pragma once

#include "sim/equipment/valve_body.h"
#include "sim/model/daily.h"
#include "sim/model/plate.h"
#include "sim/model/score.h"
#include "sim/model/sources.h"
#include "sim/model/tank.h"
#include "sim/model/zone.h"

enum circuit_kind { CIRCUIT_ZONE, CIRCUIT_TANK, CIRCUIT_PRESSURE, CIRCUIT_EXCHANGER, CIRCUIT_MAKEUP, CIRCUIT_PLATE };

enum { ZONE_SENSORS = 6 };

/* How a circuit is connected, as its loop's section says. Any point may be POINT_NONE. */
struct wiring {
    enum circuit_kind kind;
    char title[TITLE_SIZE]; /* "ut1" */
    int source;             /* from 1, that it draws from or, for an exchanger, is; 0 is the fixed supply */
    point_id valve[2], pumps[2];
    point_id sensor; /* flow, water or pressure */
    point_id supply_sensor, outdoor, rooms[ZONE_SENSORS], return_water, wind, power, irradiance, solarimeter[2];
    point_id flow_switch, flow_meter, circulation; /* of hot water with no tank */
    double c12;
    int64_t travel_ms;
    double window_m2_per_w[ZONE_WINDOWS], window_azimuth[ZONE_WINDOWS]; /* the reference room's */
    point_id setpoint, setback, on, all_on;
    point_id aim; /* of the flow or the water; 0 while the loop does not control */
};

/* What comes in by the window beside a zone's first room sensor. */
struct disturbance_settings {
    struct daily airing, sunbeam;
    int64_t airing_time_ms, sunbeam_time_ms;
    double airing_loss;  /* % of the zone's own */
    double airing_chill; /* % of the way from the room to outdoors, at the sensor */
    double sunbeam_rise; /* K */
};

struct circuit_settings {
    struct wiring wiring;
    bool described;    /* by a [model …] section */
    point_id pumps[2]; /* either moves the water */
    struct valve_body_settings body;
    struct zone_settings zone;
    struct disturbance_settings disturbance;
    int64_t room_sensor_lag_ms;
    struct tank_settings tank;
    struct plate_settings plate;
    double supply; /* the pressure before a reduction valve */
    double leak;   /* bar a day, that make-up water replaces */
    int64_t travel_ms;
};

struct circuit {
    double position; /* of the valve's motor */
    int motion;
    bool stuck;       /* these three by a stated fault */
    double seat_leak; /* the share of the full flow that passes the shut valve */
    double drained;   /* bar a day */
    struct valve_body body;
    struct zone zone;
    struct exposure exposure;
    double irradiance;    /* on window 1 */
    double window_offset; /* K by which the first room sensor is misled */
    struct tank tank;
    struct plate plate;
    double supply, pressure;
    double power_w;
    double sensed, sensed_room, sensed_offset, sensed_return, sensed_irradiance;
    struct score score;
};

/* What all circuits share through one step. */
struct model_tick {
    double *wires;
    const double *values;
    struct source *sources;
    struct random *noise, *taps;
    double sensor_noise;
    double quick; /* the share of its error that a water sensor makes up */
    double fixed_supply, supply_swing;
    int64_t elapsed_ms;
    int step_ms, hour;
    double step_s;
};

void circuit_step(struct circuit *circuit, const struct circuit_settings *settings, const struct model_tick *tick);

/* Puts a reading on a sensor's wire, with noise. */
static inline void report_reading(const struct model_tick *tick, point_id point, double value)
{
    if (point)
        tick->wires[point] = value + random_between(tick->noise, -tick->sensor_noise, tick->sensor_noise);
}
