#include "loops/hot_water/instant.h"

#include "loops/servo/valveless.h"

#include <string.h>

static const double water_lag_s = 10;
static const double moving_k = 1.5;  /* against the lagged reading; standing water never changes so fast */
static const double warming_k = 0.3; /* likewise; it never warms at all */
static const double cold_k = 3;
static const double settled_k = 2;
static const double steady_flow = 0.1;    /* of the flow */
static const double cooling_k = 0.5;      /* behind the open valve */
static const double logged_change = 0.75; /* doublings */

enum {
    SETTLING_MS = 15 * SECOND_MS,
    PROBING_MS = 20 * SECOND_MS,
    SENSOR_DELAY_MS = 30 * SECOND_MS,
    LOG_PAUSE_MS = 6 * HOUR_MS,
};

const struct setting instant_tuning[] = {
    SERVO_TUNING(struct fixed_settings, "3.5", "10s", "0.2", "1", "0"),
    SERVO_TIMING(struct fixed_settings, servo.motor.shortest_pulse_ms, servo.pid.derivative_time_ms, "500ms", "3s"),
    {0},
};

static const struct setting keys[] = {
    FLAG(struct instant_settings, storage, .fallback = "yes"),
    POINT(struct instant_settings, flow_switch, .use = USE_READ),
    POINT(struct instant_settings, flow_meter, .use = USE_READ_NUMBER),
    {0},
};

void instant_read(struct instant_settings *settings, struct reader *reader, struct section *section)
{
    if (!settings_read(reader, section, keys, settings))
        return;
    if (!settings->storage && valveless_is_stated(section))
        settings_error(reader, section, "storage", "a loop with no tank needs a valve");
    if (settings->storage && settings->flow_switch)
        settings_error(reader, section, "flow_switch", "it needs storage = no");
    if (settings->storage && settings->flow_meter)
        settings_error(reader, section, "flow_meter", "it needs storage = no");
    else if (settings->flow_switch && settings->flow_meter)
        settings_error(reader, section, "flow_meter", "state either it or flow_switch");
}

void instant_complete(struct instant_settings *settings, struct servo_settings *servo, struct reader *reader,
                      const struct section *section)
{
    /* The servo's tuner is for slow loops. This one adapts by itself. */
    settings->as_stated = !servo->tuner.self_tuning;
    servo->tuner.self_tuning = false;
    if (servo->pid.reverse)
        settings_error(reader, section, "reverse", "a loop with storage = no only heats");
}

static point_id flow_point(const struct instant_settings *settings)
{
    return settings->flow_switch ? settings->flow_switch : settings->flow_meter;
}

/* Bad if there is neither a switch nor a meter. */
static double read_flow(const struct instant_settings *settings, const struct scan *scan)
{
    const double value = sensor_read(scan, flow_point(settings));
    if (is_bad(value))
        return BAD;
    return settings->flow_switch ? is_on(value) : fmax(value, 0);
}

/* A sensor in standing water cools slowly whatever the valve does, and the PID would open that all the way. */
static bool is_water_standing(struct instant *state, double change, double error, int step_ms)
{
    const bool moving = change < -moving_k || change > warming_k;
    if (state->rest == INSTANT_STANDING)
        return !moving;
    if (moving)
        state->may_stand = false;
    else if (error < settled_k)
        state->may_stand = true;
    const bool probing = state->may_stand && state->pid.valve >= 1;
    if (!probing)
        state->probed_from = state->usual_water;
    state->probed_ms = probing ? state->probed_ms + step_ms : 0;
    return state->probed_ms >= PROBING_MS && error > cold_k && state->usual_water < state->probed_from - cooling_k;
}

/* A quick fall behind a shut valve is a draw that the switch or meter has missed. */
static void check_signal(struct instant *state, double flow, double change, double error, int step_ms)
{
    state->rested_ms = state->rest == INSTANT_NO_DRAW ? state->rested_ms + step_ms : 0;
    const bool missed = state->rested_ms > SENSOR_DELAY_MS && change < -moving_k && error > cold_k;
    if (feed_forward_is_draw(&state->table, flow)) {
        state->unsignalled = false;
    } else if (missed) {
        state->unsignalled = true;
        if (flow > 0)
            state->table = (struct feed_forward){0}; /* by its top flow, this was too little to count */
    }
}

static enum instant_rest choose_rest(struct instant *state, double flow, const struct demand *demand, bool keep_warm,
                                     int step_ms)
{
    const double change = demand->measured - state->usual_water, error = demand->setpoint - demand->measured;
    const bool standing = is_water_standing(state, change, error, step_ms);
    check_signal(state, flow, change, error, step_ms);
    if (keep_warm)
        return INSTANT_AWAKE;
    if (feed_forward_is_draw(&state->table, flow))
        return INSTANT_AWAKE;
    if (!is_bad(flow) && !state->unsignalled)
        return INSTANT_NO_DRAW;
    return standing ? INSTANT_STANDING : INSTANT_AWAKE;
}

static void feed_forward(struct instant *state, struct pid *pid, double flow, const struct scan *scan)
{
    if (is_bad(flow) || !state->has_flow)
        state->usual_flow = flow;
    else if (flow != state->flow)
        pid->integral = feed_forward_move(&state->table, pid->integral, state->flow, flow);
    state->usual_flow = lag_toward(state->usual_flow, flow, scan->step_s, water_lag_s);
    const bool steady = fabs(flow - state->usual_flow) <= steady_flow * fmax(flow, 0.2 * state->table.top);
    const bool settled = steady && fabs(pid->error) < settled_k && pid->output > 0 && pid->output < 1;
    state->settled_ms = settled && !state->unsignalled ? state->settled_ms + scan->step_ms : 0;
    if (state->settled_ms >= SETTLING_MS)
        feed_forward_learn(&state->table, flow, pid->integral, scan->step_s);
}

static void log_tuning(struct instant *state, const struct loop *loop, const struct scan *scan)
{
    const double *learnt = state->pid.doublings;
    bool changed = false;
    for (int zone = 0; zone < FAST_PID_ZONES; zone++)
        changed |= fabs(learnt[zone] - state->logged[zone]) >= logged_change;
    state->unlogged_ms += scan->step_ms;
    if (!changed || state->unlogged_ms < LOG_PAUSE_MS)
        return;
    state->unlogged_ms = 0;
    memcpy(state->logged, learnt, sizeof state->logged);
    event_log(scan->events, EVENT_LOOP, loop->setpoint, "",
              "the learnt factors on the gain are %.2f, %.2f and %.2f, from nearly shut to wide open", exp2(learnt[0]),
              exp2(learnt[1]), exp2(learnt[2]));
}

static void leave_valve_alone(struct instant *state, struct servo *servo, double flow)
{
    fast_pid_rest(&state->pid, servo->valve.position);
    servo->pid.output = servo->pid.integral;
    state->settled_ms = 0;
    state->usual_flow = flow;
}

/* The servo has the last word. The law works from the scan after that has come under control. */
static bool is_in_control(const struct servo *servo, const struct demand *demand)
{
    if (servo->mode != SERVO_CONTROL || servo->referencing)
        return false;
    return !is_bad(demand->measured) && !is_bad(demand->setpoint);
}

void instant_step(struct instant *state, const struct instant_settings *settings, const struct loop *loop,
                  struct servo *servo, const struct scan *scan, const struct demand *demand, bool keep_warm)
{
    const double flow = read_flow(settings, scan);
    const bool in_control = is_in_control(servo, demand);
    if (in_control && state->has_water) {
        state->usual_water = lag_toward(state->usual_water, demand->measured, scan->step_s, water_lag_s);
    } else {
        state->usual_water = demand->measured;
        state->rest = INSTANT_AWAKE;
        state->may_stand = false;
    }
    state->has_water = in_control;
    if (in_control)
        state->rest = choose_rest(state, flow, demand, keep_warm, scan->step_ms);
    if (state->rest != INSTANT_AWAKE)
        pid_hand_over(&servo->pid, 0);
    if (in_control && state->rest == INSTANT_AWAKE) {
        feed_forward(state, &servo->pid, flow, scan);
        fast_pid_step(&state->pid, &servo->pid, loop->servo,
                      &(struct fast_pid_call){demand->setpoint, demand->measured, scan->step_s, settings->as_stated});
    } else {
        leave_valve_alone(state, servo, flow);
    }
    if (!settings->as_stated)
        log_tuning(state, loop, scan);
    state->flow = flow;
    state->has_flow = !is_bad(flow);
    state->learnt_from = flow_point(settings);
    struct demand positioned = *demand;
    positioned.position = &servo->pid.output;
    servo_step(servo, loop->servo, scan, &positioned);
}

void instant_carry_over(struct instant *state, const struct instant_settings *settings)
{
    if (state->learnt_from && state->learnt_from != flow_point(settings))
        state->table = (struct feed_forward){0};
    state->rest = INSTANT_AWAKE;
    state->has_water = state->has_flow = state->unsignalled = false;
}

void instant_explain(const struct instant *state, const struct instant_settings *settings, const struct servo *servo,
                     struct branch at)
{
    const bool resting = state->rest != INSTANT_AWAKE;
    if (state->rest == INSTANT_STANDING)
        explain(at, true, "the valve stays shut until the temperature moves, as the water seems to stand");
    else if (!settings->as_stated && !resting)
        explain(at, false,
                "with no tank, it has learnt %.2f times the gain at this position, and %.2f times the integral time",
                fast_pid_factor(&state->pid, servo->pid.integral), exp2(state->pid.reset_doublings));
    if (!flow_point(settings))
        return;
    if (!state->has_flow)
        at = explain(at, false, "the draw is unknown, so the loop goes by the temperature alone");
    else if (state->unsignalled)
        at = explain(at, false, "water moves though no draw is signalled, so the loop goes by the temperature alone");
    else if (resting)
        at = explain(at, true, "the valve stays shut, as no water is drawn or circulated");
    else if (state->table.top > 0)
        at = explain(at, false, "the position learnt for this draw is %.1f %%",
                     100 * feed_forward_position(&state->table, state->flow));
    else
        at = explain(at, false, "no position has been learnt for a draw yet");
    sensor_explain(at, state->rest == INSTANT_NO_DRAW, "draw", flow_point(settings));
}
