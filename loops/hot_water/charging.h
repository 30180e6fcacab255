/* A tank that a pump charges: on-off control with hysteresis, and never from a colder source. */
#pragma once

#include "core/process/sensor.h"
#include "loops/servo/valveless.h"

struct charging_settings {
    double hysteresis;
    point_id supply_sensor;
};

struct charging {
    bool wanted;      /* the tank is being charged, or waits to be */
    bool cold_source; /* the supply is too cold to charge it */

    /* While the supply's sensor is bad, the tank's own temperature judges the charge. */
    double judged_from; /* the tank's temperature when it last gained */
    int64_t no_gain_ms, pause_left_ms;
};

struct charging_call {
    bool on;
    bool closely; /* the setpoint is a minimum to be held, as against legionella or frost */
    bool pumping;
    double setpoint, tank;
};

void charging_read(struct charging_settings *settings, struct reader *reader, struct section *section);

/* A bad tank sensor stops the charge, so that nobody is scalded. With a bad supply sensor it pauses unless the tank
 * gains. */
enum pumping charging_step(struct charging *state, const struct charging_settings *settings, const struct scan *scan,
                           const struct charging_call *call);

void charging_explain(const struct charging *state, const struct charging_settings *settings, struct branch at);
