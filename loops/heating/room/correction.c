#include "loops/heating/room/correction.h"

static const double sensor_lag_s = 120; /* against noise, and a door left open for a moment */
static const double fading_s = 12 * 3600;
static const double floor_design_flow = 45;
static const double cold_room = 2, warmed_up = 0.3; /* K short */
static const double push_lag_s = 1800;
static const double adapting_s = 3 * 3600, least_span = 10;
static const struct range rescales = {-0.5, 0.3};
enum { FLOOR_INTEGRAL_MS = 4 * HOUR_MS };

static const struct setting room_settings[] = {
    NUMBER(struct room_settings, room_influence, .fallback = "7", .high = 30),
    NUMBER(struct room_settings, room_band, .fallback = "0", .high = 3, .unit = "K"),
    NUMBER(struct room_settings, room_limit, .fallback = "10", .low = 1, .high = 30, .unit = "K"),
    NUMBER(struct room_settings, room_stop, .fallback = "1", .low = 0.3, .high = 10, .unit = "K", .may_be_off = true),
    DURATION(struct room_settings, room_integral_time, .fallback = "1h", .low = 10 * MINUTE_MS, .high = 7.0 * DAY_MS,
             .may_be_off = true),
    {0},
};

void room_read(struct room_settings *settings, struct reader *reader, struct section *section, double design_flow)
{
    room_sensors_read(&settings->sensors, reader, section);
    settings_read(reader, section, room_settings, settings);
    /* So cool a circuit is a floor, which answers in hours. */
    if (design_flow <= floor_design_flow && !section_entry(section, "room_integral_time"))
        settings->room_integral_time_ms = FLOOR_INTEGRAL_MS;
}

static double fade(double learnt, double step_s)
{
    return fabs(learnt) < 1e-9 ? 0 : lag_toward(learnt, 0, step_s, fading_s);
}

/* In a setback the walls give up their heat, so the low need then is learnt apart: it says nothing of the morning.
 * A large error is sun or a warming-up, and says little of the curve. */
static void learn(struct room_correction *state, const struct room_settings *settings, double error, bool set_back,
                  int step_ms, struct headroom headroom)
{
    const double unlimited = state->learnt + settings->room_influence * error;
    if (!settings->room_integral_time_ms || state->sensors.disturbed)
        return;
    if (error > 0 && (!headroom.more || unlimited >= settings->room_limit))
        return;
    if (error < 0 && (!headroom.less || unlimited <= -settings->room_limit))
        return;
    *(set_back ? &state->setback_integral : &state->integral) +=
        settings->room_influence * clamp(error, -0.5, 0.5) * step_ms / (double)settings->room_integral_time_ms;
}

/* A cold room gets the whole of a curve that has been lowered, and after a setback the steepest that is allowed. */
static void follow_warming_up(struct room_correction *state, double error, bool boost)
{
    const double warming_rescale = boost ? rescales.high : fmax(state->rescale, 0);
    state->warming_up = error > (state->warming_up ? warmed_up : cold_room / 2);
    if (state->warming_up)
        state->rescale_in_force +=
            (warming_rescale - state->rescale) * fmin((error - warmed_up) / (cold_room - warmed_up), 1);
}

/* The outer PI of a cascade, with conditional integration. The curve and the valve's PID are the inner loop. */
double room_step(struct room_correction *state, const struct room_settings *settings, const struct scan *scan,
                 double wanted, double comfort, struct headroom headroom)
{
    const struct room_aim aim = {wanted, comfort, state->asked - state->former_asked};
    const double limit = settings->room_limit;
    const bool was_warm = state->warm, was_known = state->known, set_back = wanted < comfort;
    room_sensors_step(&state->sensors, &settings->sensors, scan, &aim);
    state->known = !is_bad(state->sensors.value);
    if (state->known)
        state->smoothed = lag_toward(state->smoothed, state->sensors.value, scan->step_s, was_known ? sensor_lag_s : 0);
    state->proportional = 0;
    state->warm = false;
    if (!room_has_sensor(settings) || settings->room_influence == 0) {
        state->integral = state->setback_integral = state->learnt = state->rescale = state->rescale_in_force = 0;
        return 0;
    }
    state->rescale_in_force = state->rescale;
    state->integral = clamp(state->integral, -limit, limit);
    state->learnt = clamp(state->integral + (set_back ? state->setback_integral : 0), -limit, limit);
    if (!state->known) {
        state->integral = fade(state->integral, scan->step_s);
        state->setback_integral = fade(state->setback_integral, scan->step_s);
        state->rescale = fade(state->rescale, scan->step_s);
        return state->learnt;
    }

    const double error = wanted - settings->room_band / 2 - state->smoothed;
    const double correction = clamp(state->learnt + settings->room_influence * error, -limit, limit);
    state->proportional = correction - state->learnt;
    state->warm = state->smoothed - wanted > (was_warm ? settings->room_stop / 2 : settings->room_stop);
    state->asked = wanted + (state->warm ? -2 * limit : correction);
    state->former_asked = lag_toward(state->former_asked, state->asked, scan->step_s, was_known ? push_lag_s : 0);
    learn(state, settings, error, set_back, scan->step_ms, headroom);
    follow_warming_up(state, error, headroom.boost);
    return correction;
}

void room_adapt_curve(struct room_correction *state, const struct room_settings *settings, double span, double step_s)
{
    const double kept = state->integral * state->rescale < 0 ? 0 : settings->room_limit / 3;
    const double moved = (state->integral - clamp(state->integral, -kept, kept)) * step_s * (1 / adapting_s);
    if (moved == 0 || !state->known || span + state->integral < least_span)
        return;
    /* The load stays as it is. */
    const double rescale = (1 + state->rescale) * (span + state->integral) / (span + state->integral - moved) - 1;
    if (rescale < rescales.low || rescale > rescales.high)
        return;
    state->rescale = rescale;
    state->integral -= moved;
}

void room_explain(const struct room_correction *state, const struct room_settings *settings, struct branch at)
{
    const double correction = state->proportional + state->learnt;
    if (!room_has_sensor(settings))
        return;
    at = explain(at, fabs(correction) > 0.05, "%+.2f K of room correction: %+.2f for the present error, %+.2f learnt",
                 correction, state->proportional + 0.0, state->learnt);
    if (fabs(correction) > settings->room_limit - 1e-6)
        explain(at, true, "that is as much as room_limit allows");
    if (fabs(state->rescale_in_force) > 0.005)
        explain(at, true, "the room also gets %.0f %% of the curve's load", 100 * (1 + state->rescale_in_force));
    room_sensors_explain(&state->sensors, &settings->sensors, at);
}
