#include "loops/heating/room.h"

#include "core/process/sensor.h"

static const double sensor_lag_s = 300; /* against noise, and a door left open for a moment */
static const double fading_s = 12 * 3600;
static const double largest_integral = 12;

static const struct setting room_settings[] = {
    POINT(struct room_settings, room_sensor, .use = USE_READ_NUMBER),
    NUMBER(struct room_settings, room_influence, .fallback = "7", .high = 30),
    NUMBER(struct room_settings, room_band, .fallback = "0.75", .high = 3, .unit = "K"),
    DURATION(struct room_settings, room_integral_time, .fallback = "1h", .low = 10 * MINUTE_MS, .high = 7.0 * DAY_MS,
             .may_be_off = true),
    {0},
};

void room_read(struct room_settings *settings, struct reader *reader, struct section *section)
{
    settings_read(reader, section, room_settings, settings);
    sensor_give_role(reader, settings->room_sensor, ROLE_ROOM);
}

/* The outer PI of a cascade, with conditional integration. The curve and the valve's PID are the inner loop. */
double room_step(struct room_correction *state, const struct room_settings *settings, const struct scan *scan,
                 double wanted, struct headroom headroom)
{
    const double measured = sensor_read(scan, settings->room_sensor);
    if (!is_bad(measured))
        state->smoothed = state->known ? lag_toward(state->smoothed, measured, scan->step_s, sensor_lag_s) : measured;
    state->known = !is_bad(measured);
    state->proportional = 0;
    if (!settings->room_sensor || settings->room_influence == 0 || fabs(state->integral) < 1e-9)
        state->integral = 0;
    if (!state->known) {
        state->integral = lag_toward(state->integral, 0, scan->step_s, fading_s);
        return state->integral;
    }

    /* Every tenth of a kelvin costs nearly 1 % of the heat, so it aims at the middle of the band under the setpoint. */
    const double error = wanted - settings->room_band / 2 - state->smoothed;
    state->proportional = settings->room_influence * clamp(error, -3, 3);
    /* A large error is sun, an open window or a morning's warming-up, and says nothing of the curve. */
    if (settings->room_integral_time_ms && (error > 0 ? headroom.more : headroom.less))
        state->integral = clamp(state->integral + settings->room_influence * clamp(error, -0.25, 0.5) * scan->step_ms /
                                                      (double)settings->room_integral_time_ms,
                                -largest_integral, largest_integral);
    return state->proportional + state->integral;
}

void room_explain(const struct room_correction *state, const struct room_settings *settings, struct branch at)
{
    const double correction = state->proportional + state->integral;
    if (settings->room_sensor)
        sensor_explain(explain(at, fabs(correction) > 0.05,
                               "%+.2f K of room correction: %+.2f for the present error, %+.2f learnt", correction,
                               state->proportional + 0.0, state->integral),
                       true, "", settings->room_sensor);
}
