/* Room-sensor correction: asks the curve for a warmer or cooler room than is wanted, until the real one is right. */
#pragma once

#include "loops/heating/room/sensors.h"

struct room_settings {
    struct room_sensors_settings sensors;
    double room_influence; /* K of correction for each K of error */
    double room_band;      /* how far under the setpoint the room may lie */
    double room_limit;     /* K of correction, either way */
    double room_stop;      /* K over the setpoint, where the loop stops; NaN for never */
    int64_t room_integral_time_ms;
};

struct room_correction {
    struct room_sensors sensors;
    bool known;
    bool warm; /* it needs no heat at all */
    double smoothed;
    bool warming_up;
    double proportional, integral;
    double setback_integral, learnt;  /* what counts in a setback besides `integral`; and what counts now */
    double asked, former_asked;       /* the room that the curve is asked for, now and under a lag */
    double rescale, rescale_in_force; /* the share by which the curve's load is raised, or lowered */
};

/* Whether the loop can still give less heat, and more. */
struct headroom {
    bool less, more;
    bool boost; /* optimum start is warming the room up */
};

void room_read(struct room_settings *settings, struct reader *reader, struct section *section, double design_flow);

static inline bool room_has_sensor(const struct room_settings *settings)
{
    return settings->sensors.room_sensor[0] != POINT_NONE;
}

/* Returns kelvins to add to the wanted room. While the sensors are bad, what was learnt fades within a day or so. */
double room_step(struct room_correction *state, const struct room_settings *settings, const struct scan *scan,
                 double wanted, double comfort, struct headroom headroom);

/* A curve that is far off would use up room_limit. So a large, lasting correction is moved into the curve's slope.
 * `span` is the wanted room less the outdoor temperature. */
void room_adapt_curve(struct room_correction *state, const struct room_settings *settings, double span, double step_s);

void room_explain(const struct room_correction *state, const struct room_settings *settings, struct branch at);
