#include "sim/model/model.h"

#include "core/process/image.h"
#include "solar/position.h"

static const double comfort_band = 0.5; /* K either side of the setpoint */
static const double ground_reflection = 0.2;
static const double room_sensor_lag_s = 300, solarimeter_lag_s = 120, pressure_lag_s = 5;
static const double cold_boiler = 20;

static double on_wall(const struct model *model, struct sun sun, double azimuth)
{
    const double direct = model->conditions.value[WEATHER_DIRECT];
    const double diffuse = model->conditions.value[WEATHER_DIFFUSE];
    const double level = diffuse + direct * fmax(0, sin(sun.elevation));
    return direct * sun_incidence(sun, azimuth * DEGREE) + (diffuse + ground_reflection * level) / 2;
}

static void expose(struct model *model, struct circuit *circuit, const struct zone_settings *zone, struct sun sun)
{
    circuit->exposure = (struct exposure){.outdoor = model->conditions.value[WEATHER_TEMPERATURE],
                                          .wind = model->conditions.value[WEATHER_WIND]};
    circuit->irradiance = on_wall(model, sun, zone->window_azimuth[0]);
    for (int i = 0; i < ZONE_WINDOWS; i++)
        if (zone->window_area[i] > 0)
            circuit->exposure.sun_w += zone->window_area[i] * zone->glazing *
                                       (i ? on_wall(model, sun, zone->window_azimuth[i]) : circuit->irradiance);
    zone_update_radiators(&circuit->zone);
}

/* What changes slowly and costs much. */
static void begin_minute(struct model *model, const struct moment *now)
{
    const int64_t unix_s = now->wall_ms / SECOND_MS;
    const struct sun sun = sun_position(unix_s, model->latitude, model->longitude);
    model->conditions = weather_at(model->weather, unix_s);
    model->conditions.value[WEATHER_TEMPERATURE] += model->outdoor_shift;
    if (model->clear_sky)
        model->conditions.value[WEATHER_DIRECT] = weather_clear_beam(sun.elevation);
    for (int i = 0; i < model->settings->count; i++) {
        const struct circuit_settings *settings = &model->settings->circuits[i];
        if (settings->wiring.kind == CIRCUIT_ZONE)
            expose(model, &model->circuits[i], &settings->zone, sun);
        else if (settings->wiring.kind == CIRCUIT_TANK)
            tank_update_taps(&model->circuits[i].tank, &settings->tank, now->local.hour, &model->taps);
    }
}

void model_init(struct model *model, const struct model_settings *settings, const struct weather *weather,
                const double *values, int64_t unix_s)
{
    *model = (struct model){.settings = settings,
                            .weather = weather,
                            .latitude = weather->latitude,
                            .longitude = weather->longitude,
                            .noise = {(uint64_t)settings->seed},
                            .taps = {~(uint64_t)settings->seed},

                            .minute = -1};
    const double outdoor = weather_at(weather, unix_s).value[WEATHER_TEMPERATURE];
    for (int i = 0; i < settings->count; i++) {
        const struct wiring *wiring = &settings->circuits[i].wiring;
        struct circuit *circuit = &model->circuits[i];
        circuit->score = (struct score){.lowest = HUGE_VAL, .highest = -HUGE_VAL, .coldest = HUGE_VAL};
        if (wiring->kind == CIRCUIT_ZONE) {
            zone_init(&circuit->zone, &settings->circuits[i].zone, values[wiring->setpoint], outdoor);
            circuit->sensed = circuit->sensed_return = circuit->zone.flow;
            circuit->sensed_room = circuit->zone.fabric.air;
        } else if (wiring->kind == CIRCUIT_TANK) {
            circuit->sensed = circuit->tank.water = values[wiring->setpoint];
        } else {
            const double supply = settings->circuits[i].supply;
            circuit->supply = isnan(supply) ? 2 * values[wiring->setpoint] : supply;
        }
    }
}

static void move_valve(struct circuit *circuit, const struct circuit_settings *settings, const double *wires,
                       int step_ms)
{
    const point_id *valve = settings->wiring.valve;
    const double reach = (double)step_ms / (double)settings->travel_ms;
    double move;
    if (valve[1]) {
        circuit->score.both_ways += wires[valve[0]] > 0 && wires[valve[1]] > 0;
        move = ((wires[valve[0]] > 0) - (wires[valve[1]] > 0)) * reach;
    } else {
        move = clamp(wires[valve[0]] * 0.01 - circuit->position, -reach, reach);
        move = fabs(move) < 1e-9 ? 0 : move;
    }
    const int motion = (move > 0) - (move < 0);
    const double position = clamp(circuit->position + move, 0, 1);
    circuit->score.moves += motion && motion != circuit->motion;
    circuit->score.strokes += fabs(position - circuit->position);
    circuit->motion = motion;
    circuit->position = position;
}

static void keep_score(struct score *score, const struct wiring *wiring, const double *values, double found,
                       double step_s)
{
    score->coldest = found < score->coldest ? found : score->coldest;
    if (!is_on(values[wiring->on]) || !is_on(values[wiring->all_on]) || is_on(values[wiring->setback]))
        return;
    const double over = found - values[wiring->setpoint];
    score->cold_kh += over < -comfort_band ? (-over - comfort_band) * step_s * (1.0 / 3600) : 0;
    score->warm_kh += over > comfort_band ? (over - comfort_band) * step_s * (1.0 / 3600) : 0;
    score->lowest = found < score->lowest ? found : score->lowest;
    score->highest = found > score->highest ? found : score->highest;
    score->mean_sum += found * step_s;
    score->judged_s += step_s;
}

static void report(struct model *model, double *wires, point_id point, double value)
{
    const double noise = model->settings->sensor_noise;
    if (point)
        wires[point] = value + random_between(&model->noise, -noise, noise);
}

static void sense_zone(struct model *model, struct circuit *circuit, const struct wiring *wiring, double *wires,
                       double quick, double step_s)
{
    const struct exposure *exposure = &circuit->exposure;
    circuit->sensed_room = lag_toward(circuit->sensed_room, circuit->zone.fabric.air, step_s, room_sensor_lag_s);
    circuit->sensed_return += (zone_return(&circuit->zone) - circuit->sensed_return) * quick;
    circuit->sensed_irradiance = lag_toward(circuit->sensed_irradiance, circuit->irradiance, step_s, solarimeter_lag_s);
    report(model, wires, wiring->outdoor, exposure->outdoor);
    report(model, wires, wiring->room, circuit->sensed_room);
    report(model, wires, wiring->return_water, circuit->sensed_return);
    report(model, wires, wiring->irradiance, circuit->sensed_irradiance);
    if (wiring->solarimeter[1]) {
        report(model, wires, wiring->solarimeter[0], exposure->outdoor);
        report(model, wires, wiring->solarimeter[1], exposure->outdoor + circuit->sensed_irradiance / wiring->c12);
    }
    if (wiring->wind)
        wires[wiring->wind] = exposure->wind;
    if (wiring->power)
        wires[wiring->power] = circuit->power_w * 0.001;
}

void model_step(struct model *model, double *wires, const double *values, const struct moment *now)
{
    /* A long step would make the explicit integration unstable; the model then simply runs slow. */
    const int step_ms = now->step_ms < 4 * SCAN_MS ? now->step_ms : 4 * SCAN_MS;
    const double step_s = step_ms * 0.001;
    const double quick = lag_toward(0, 1, step_ms, (double)model->settings->sensor_lag_ms);
    const double boiler = model->boiler_out ? cold_boiler : model->settings->boiler;
    if (now->wall_ms / MINUTE_MS != model->minute) {
        model->minute = now->wall_ms / MINUTE_MS;
        begin_minute(model, now);
    }
    report(model, wires, model->settings->boiler_sensor, boiler);
    /* Backwards, so that a solarimeter which loops share faces as the first loop's windows do. */
    for (int i = model->settings->count - 1; i >= 0; i--) {
        const struct circuit_settings *settings = &model->settings->circuits[i];
        const struct wiring *wiring = &settings->wiring;
        struct circuit *circuit = &model->circuits[i];
        const bool pump = !settings->pumps[0] || wires[settings->pumps[0]] > 0 || wires[settings->pumps[1]] > 0;
        move_valve(circuit, settings, wires, step_ms);
        if (wiring->kind == CIRCUIT_PRESSURE) {
            circuit->pressure =
                lag_toward(circuit->pressure, circuit->position * circuit->supply, step_s, pressure_lag_s);
            wires[wiring->sensor] = circuit->pressure;
            keep_score(&circuit->score, wiring, values, circuit->pressure, step_s);
        } else if (wiring->kind == CIRCUIT_TANK) {
            circuit->power_w = tank_step(&circuit->tank, &settings->tank, boiler, pump ? circuit->position : 0, step_s);
            report(model, wires, wiring->sensor, circuit->sensed += (circuit->tank.water - circuit->sensed) * quick);
            keep_score(&circuit->score, wiring, values, circuit->tank.water, step_s);
        } else {
            const double setback = is_on(values[wiring->setback]) ? values[wiring->setback] : 0;
            circuit->power_w = zone_step(&circuit->zone, &circuit->exposure, boiler, circuit->position, pump,
                                         values[wiring->setpoint] - setback - comfort_band, step_s);
            report(model, wires, wiring->sensor, circuit->sensed += (circuit->zone.flow - circuit->sensed) * quick);
            sense_zone(model, circuit, wiring, wires, quick, step_s);
            keep_score(&circuit->score, wiring, values, circuit->zone.fabric.air, step_s);
        }
    }
}

double model_heat_j(const struct model *model, int circuit)
{
    return model->circuits[circuit].zone.heat_j + model->circuits[circuit].tank.heat_j;
}
