#include "sim/model/circuit.h"

#include "core/process/image.h"

static const double solarimeter_lag_s = 120, pressure_lag_s = 5;
static const double filling_bar_s = 0.1 / 60;
enum { SETTLING_MS = 4 * HOUR_MS }; /* before the flow is judged */

static void move_valve(struct circuit *circuit, const struct circuit_settings *settings, const double *wires,
                       int step_ms)
{
    const point_id *valve = settings->wiring.valve;
    if (!valve[0]) {
        circuit->position = circuit->body.opening = 1;
        return;
    }
    const double reach = (double)step_ms / (double)settings->travel_ms;
    double move;
    if (valve[1]) {
        circuit->score.both_ways += wires[valve[0]] > 0 && wires[valve[1]] > 0;
        move = ((wires[valve[0]] > 0) - (wires[valve[1]] > 0)) * reach;
    } else {
        move = clamp(wires[valve[0]] * 0.01 - circuit->position, -reach, reach);
        move = fabs(move) < 1e-9 ? 0 : move;
    }
    if (circuit->stuck)
        move = 0;
    const int motion = (move > 0) - (move < 0);
    const double position = clamp(circuit->position + move, 0, 1);
    if (motion && motion != circuit->motion)
        score_start(&circuit->score, motion);
    if (motion)
        valve_body_follow(&circuit->body, &settings->body, position);
    circuit->score.strokes += fabs(position - circuit->position);
    circuit->motion = motion;
    circuit->position = position;
}

static bool is_switched_on(const struct wiring *wiring, const double *values)
{
    return is_on(values[wiring->on]) && is_on(values[wiring->all_on]);
}

/* Returns whether the setpoint is wanted now. */
static bool keep_score(struct score *score, const struct wiring *wiring, const double *values, double found,
                       double step_s)
{
    score->coldest = found < score->coldest ? found : score->coldest;
    if (!is_switched_on(wiring, values) || is_on(values[wiring->setback]))
        return false;
    score_comfort(score, found, values[wiring->setpoint], step_s);
    return true;
}

static void sense_zone(struct circuit *circuit, const struct circuit_settings *settings, const struct model_tick *tick)
{
    double *wires = tick->wires;
    const double step_s = tick->step_s;
    const struct wiring *wiring = &settings->wiring;
    const struct exposure *exposure = &circuit->exposure;
    const double slow = lag_toward(0, 1, step_s, (double)settings->room_sensor_lag_ms * 0.001);
    circuit->sensed_room += (circuit->zone.fabric.air - circuit->sensed_room) * slow;
    /* Kept from dying away into subnormal numbers, which are slow. */
    if (fabs(circuit->window_offset - circuit->sensed_offset) > 1e-6)
        circuit->sensed_offset += (circuit->window_offset - circuit->sensed_offset) * slow;
    circuit->sensed_return += (zone_return(&circuit->zone) - circuit->sensed_return) * tick->quick;
    circuit->sensed_irradiance = lag_toward(circuit->sensed_irradiance, circuit->irradiance, step_s, solarimeter_lag_s);
    report_reading(tick, wiring->outdoor, exposure->outdoor);
    for (int i = 0; i < ZONE_SENSORS && wiring->rooms[i]; i++)
        report_reading(tick, wiring->rooms[i], circuit->sensed_room + (i ? 0 : circuit->sensed_offset));
    report_reading(tick, wiring->return_water, circuit->sensed_return);
    report_reading(tick, wiring->irradiance, circuit->sensed_irradiance);
    if (wiring->solarimeter[1]) {
        report_reading(tick, wiring->solarimeter[0], exposure->outdoor);
        report_reading(tick, wiring->solarimeter[1], exposure->outdoor + circuit->sensed_irradiance / wiring->c12);
    }
    if (wiring->wind)
        wires[wiring->wind] = exposure->wind;
    if (wiring->power)
        wires[wiring->power] = circuit->power_w * 0.001;
}

/* Sends back to a source the water that a circuit took from it, cooled by the circuit's power. */
static void return_water(struct source *source, const struct circuit *circuit, double flow_w_k)
{
    if (source && flow_w_k > 1e-9)
        stream_add(&source->vessel.returned, flow_w_k, vessel_top(&source->vessel) - circuit->power_w / flow_w_k);
}

static void make_up(struct circuit *circuit, const struct circuit_settings *settings, double *wires, double step_s)
{
    const bool pump = !settings->pumps[0] || any_pump_runs(settings->pumps, wires);
    const double filling = pump && wires[settings->wiring.valve[0]] > 0 ? filling_bar_s : 0;
    circuit->pressure =
        clamp(circuit->pressure + (filling - (settings->leak + circuit->drained) / DAY_S) * step_s, 0, 3);
    wires[settings->wiring.sensor] = circuit->pressure;
}

/* The water that one circuit is offered. */
struct feed {
    struct source *source; /* NULL for the fixed supply */
    double boiler;
    double open; /* the share of its full flow that the valve and the source allow */
    bool pump;
};

static void step_zone(struct circuit *circuit, const struct circuit_settings *settings, const struct model_tick *tick,
                      const struct feed *feed)
{
    const struct wiring *wiring = &settings->wiring;
    const double *values = tick->values;
    struct zone *zone = &circuit->zone;
    const double setback = is_on(values[wiring->setback]) ? values[wiring->setback] : 0;
    const double ideal_room = is_switched_on(wiring, values) ? values[wiring->setpoint] - setback : -HUGE_VAL;
    circuit->power_w =
        zone_step(zone, &circuit->exposure, feed->boiler, feed->open, feed->pump, ideal_room, tick->step_s);
    return_water(feed->source, circuit, feed->pump ? feed->open * zone->water_flow : 0);
    report_reading(tick, wiring->sensor, circuit->sensed += (zone->flow - circuit->sensed) * tick->quick);
    sense_zone(circuit, settings, tick);
    if (keep_score(&circuit->score, wiring, values, zone->fabric.air, tick->step_s))
        circuit->score.ideal_error_sum += (zone->ideal.air - values[wiring->setpoint]) * tick->step_s;
    /* No valve can mix water that is colder than the return, or hotter than the supply. */
    const double aim = values[wiring->aim];
    if (tick->elapsed_ms >= SETTLING_MS && feed->pump && aim > 0 && aim > zone_return(zone) && aim < feed->boiler) {
        score_flow(&circuit->score, zone->flow - aim, tick->step_s);
        score_swing(&circuit->score, zone->flow - aim, feed->source ? 0 : feed->open * tick->supply_swing);
    }
}

static void score_water(struct circuit *circuit, const struct wiring *wiring, const struct model_tick *tick,
                        double water)
{
    const double aim = tick->values[wiring->aim];
    if (tick->elapsed_ms >= SETTLING_MS && aim > 0)
        score_flow(&circuit->score, water - aim, tick->step_s);
}

static void step_tank(struct circuit *circuit, const struct circuit_settings *settings, const struct model_tick *tick,
                      const struct feed *feed)
{
    const struct wiring *wiring = &settings->wiring;
    const double open = feed->pump ? feed->open : 0;
    circuit->power_w = tank_step(&circuit->tank, &settings->tank, feed->boiler, open, tick->step_s);
    return_water(feed->source, circuit, open * tank_coil_flow(&settings->tank));
    report_reading(tick, wiring->sensor, circuit->sensed += (circuit->tank.water - circuit->sensed) * tick->quick);
    report_reading(tick, wiring->supply_sensor, feed->boiler);
    keep_score(&circuit->score, wiring, tick->values, circuit->tank.water, tick->step_s);
    score_water(circuit, wiring, tick, circuit->tank.water);
}

static void step_plate(struct circuit *circuit, const struct circuit_settings *settings, const struct model_tick *tick,
                       const struct feed *feed)
{
    const struct wiring *wiring = &settings->wiring;
    struct plate *plate = &circuit->plate;
    double *wires = tick->wires;
    const double open = feed->pump ? feed->open : 0, step_s = tick->step_s;
    const bool circulating = !wiring->circulation || wires[wiring->circulation] > 0;
    plate_move_taps(plate, &settings->plate, tick->hour, tick->taps, step_s);
    circuit->power_w = plate_step(plate, &settings->plate, feed->boiler, open, circulating, step_s);
    return_water(feed->source, circuit, open * plate_primary_flow(&settings->plate));
    const double water = plate->outlet;
    circuit->sensed = lag_toward(circuit->sensed, water, step_s, (double)settings->plate.sensor_lag_ms * 0.001);
    report_reading(tick, wiring->sensor, circuit->sensed);
    report_reading(tick, wiring->supply_sensor, feed->boiler);
    if (wiring->flow_switch)
        wires[wiring->flow_switch] = plate->tapped > 0;
    if (wiring->flow_meter)
        wires[wiring->flow_meter] = plate->tapped;
    if (plate->tapped <= 0)
        return;
    /* A loop that stands by while a tap runs has no aim, but the person at the tap has. */
    const double aim = tick->values[wiring->aim] > 0 ? tick->values[wiring->aim] : tick->values[wiring->setpoint];
    keep_score(&circuit->score, wiring, tick->values, water, step_s);
    score_water(circuit, wiring, tick, water);
    if (is_switched_on(wiring, tick->values))
        score_draw(&circuit->score, water, aim, step_s);
}

void circuit_step(struct circuit *circuit, const struct circuit_settings *settings, const struct model_tick *tick)
{
    const struct wiring *wiring = &settings->wiring;
    double *wires = tick->wires;
    const double step_s = tick->step_s;
    if (wiring->kind == CIRCUIT_MAKEUP) {
        make_up(circuit, settings, wires, step_s);
        return;
    }
    move_valve(circuit, settings, wires, tick->step_ms);
    const double opening = circuit->body.opening + circuit->seat_leak * (1 - circuit->body.opening);
    struct source *source = wiring->source ? &tick->sources[wiring->source - 1] : NULL;
    const struct feed feed = {.source = source,
                              .boiler = source ? vessel_top(&source->vessel) : tick->fixed_supply,
                              .open = source && !source->circulating ? 0 : opening,
                              .pump = !settings->pumps[0] || any_pump_runs(settings->pumps, wires)};
    if (source && wiring->kind == CIRCUIT_EXCHANGER) {
        source->position = opening;
        score_water(circuit, wiring, tick, feed.boiler);
    } else if (wiring->kind == CIRCUIT_PRESSURE) {
        circuit->pressure = lag_toward(circuit->pressure, opening * circuit->supply, step_s, pressure_lag_s);
        wires[wiring->sensor] = circuit->pressure;
        keep_score(&circuit->score, wiring, tick->values, circuit->pressure, step_s);
    } else if (wiring->kind == CIRCUIT_TANK) {
        step_tank(circuit, settings, tick, &feed);
    } else if (wiring->kind == CIRCUIT_PLATE) {
        step_plate(circuit, settings, tick, &feed);
    } else {
        step_zone(circuit, settings, tick, &feed);
    }
}
