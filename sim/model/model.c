#include "sim/model/model.h"

#include "core/process/image.h"
#include "solar/position.h"

static const double comfort_band = 0.5; /* K either side of the setpoint */
static const double ground_reflection = 0.2;
static const double room_sensor_lag_s = 300, solarimeter_lag_s = 120, pressure_lag_s = 5;
static const double cold_boiler = 20;
static const double first_water = 45; /* °C, in every source */
static const double first_pressure = 1.5, filling_bar_s = 0.1 / 60;
enum { MORNING_FIRE = 6, EVENING_FIRE = 17 };

static double on_wall(const struct model *model, struct sun sun, double azimuth)
{
    const double direct = model->conditions.value[WEATHER_DIRECT];
    const double diffuse = model->conditions.value[WEATHER_DIFFUSE];
    const double level = diffuse + direct * fmax(0, sin(sun.elevation));
    return direct * sun_incidence(sun, azimuth * DEGREE) + (diffuse + ground_reflection * level) / 2;
}

static double on_collector(const struct model *model, struct sun sun, const struct source_settings *collector)
{
    const double direct = sun.elevation > 0 ? model->conditions.value[WEATHER_DIRECT] : 0;
    const double diffuse = model->conditions.value[WEATHER_DIFFUSE];
    const double tilt = collector->tilt * DEGREE, sky = (1 + cos(tilt)) / 2;
    const double incidence = sin(sun.elevation) * cos(tilt) +
                             cos(sun.elevation) * sin(tilt) * cos(sun.azimuth - collector->azimuth * DEGREE);
    return direct * fmax(0, incidence) + diffuse * sky +
           ground_reflection * (diffuse + direct * sin(sun.elevation)) * (1 - sky);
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
    const struct boiler_room_settings *room = &model->settings->room;
    const bool stoking = now->local.hour == MORNING_FIRE || now->local.hour == EVENING_FIRE;
    for (int i = 0; i < room->count; i++) {
        if (room->sources[i].wiring.kind == SOURCE_COLLECTOR)
            model->sources[i].irradiance = on_collector(model, sun, &room->sources[i]);
        else if (room->sources[i].wiring.kind == SOURCE_SOLID_FUEL && stoking)
            source_stoke(model->sources, room, i);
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
        } else if (wiring->kind == CIRCUIT_MAKEUP) {
            circuit->pressure = first_pressure;
        } else if (wiring->kind == CIRCUIT_PRESSURE) {
            const double supply = settings->circuits[i].supply;
            circuit->supply = isnan(supply) ? 2 * values[wiring->setpoint] : supply;
        }
    }
    sources_init(model->sources, &settings->room, first_water);
}

static void move_valve(struct circuit *circuit, const struct circuit_settings *settings, const double *wires,
                       int step_ms)
{
    const point_id *valve = settings->wiring.valve;
    if (!valve[0]) {
        circuit->position = 1;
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

bool model_has_broken(const struct model *model, point_id point)
{
    for (int i = 0; i < model->settings->faults.count; i++)
        if (model->standing[i] && model->settings->faults.item[i].point == point &&
            !model->settings->faults.item[i].source)
            return true;
    return false;
}

/* A broken relay moves nothing, and a broken 0-10 V actuator stays where it was. */
static void follow_faults(struct model *model, double *wires, const struct moment *now)
{
    const struct model_settings *settings = model->settings;
    const int64_t local_s = civil_seconds(&now->local);
    for (int i = 0; i < settings->room.count; i++)
        model->sources[i].broken = false;
    for (int i = 0; i < settings->faults.count; i++) {
        const struct fault *fault = &settings->faults.item[i];
        if (!model->standing[i] && point_in(fault->point, POINT_DA, ANALOG_OUTPUTS))
            model->stuck_at[i] = wires[fault->point];
        model->standing[i] = fault_stands(fault, local_s, model->elapsed_ms / SECOND_MS);
        if (model->standing[i] && fault->source)
            model->sources[fault->source - 1].broken = true;
        else if (model->standing[i] && point_has(fault->point, TRAIT_OUTPUT))
            wires[fault->point] = model->stuck_at[i];
    }
    model->elapsed_ms += now->step_ms;
}

static void sense_twins(const struct model *model, const struct twin_wiring *twins, double *wires)
{
    for (size_t i = 0; i < COUNT(twins->pumps); i++)
        if (twins->faults[i])
            wires[twins->faults[i]] = model_has_broken(model, twins->pumps[i]);
    if (twins->flow_switch)
        wires[twins->flow_switch] = any_pump_runs(twins->pumps, wires);
}

static void sense_source(struct model *model, struct source *source, const struct source_wiring *wiring, double *wires,
                         double quick)
{
    const double bottom = wiring->tank ? model->circuits[wiring->tank - 1].tank.water
                          : wiring->kind == SOURCE_COLLECTOR && wiring->feeds
                              ? vessel_bottom(&model->sources[wiring->feeds - 1].vessel)
                              : vessel_bottom(&source->vessel);
    report(model, wires, wiring->sensor, source->sensed += (vessel_top(&source->vessel) - source->sensed) * quick);
    report(model, wires, wiring->return_sensor,
           source->sensed_return += (source->return_water - source->sensed_return) * quick);
    report(model, wires, wiring->bottom_sensor, source->sensed_bottom += (bottom - source->sensed_bottom) * quick);
    report(model, wires, wiring->outdoor, model->conditions.value[WEATHER_TEMPERATURE]);
    if (wiring->power_sensor)
        wires[wiring->power_sensor] = source->power_w * 0.001;
    if (wiring->fault)
        wires[wiring->fault] = source->broken;
    if (wiring->flame)
        wires[wiring->flame] = source->burner.fire > 0;
}

static void step_boiler_room(struct model *model, double *wires, double fixed_supply, double quick, double step_s)
{
    const struct boiler_room_settings *room = &model->settings->room;
    for (int i = 0; i < room->count; i++) {
        const int heated = room->sources[i].wiring.tank;
        if (!heated)
            continue;
        struct tank *tank = &model->circuits[heated - 1].tank;
        const double solar_j = source_give_solar(&model->sources[i], &room->sources[i], wires, tank->water) * step_s;
        tank->water += solar_j / (model->settings->circuits[heated - 1].tank.volume * WATER_J_PER_LITRE_K);
        tank->heat_j += solar_j;
    }
    const struct surroundings around = {wires, model->conditions.value[WEATHER_TEMPERATURE], fixed_supply, step_s};
    sources_step(model->sources, room, &around);
    /* Backwards, so that a header's sensor which a boiler shares shows the header. */
    for (int i = room->count - 1; i >= 0; i--)
        sense_source(model, &model->sources[i], &room->sources[i].wiring, wires, quick);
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
    circuit->pressure = clamp(circuit->pressure + (filling - settings->leak / DAY_S) * step_s, 0, 3);
    wires[settings->wiring.sensor] = circuit->pressure;
}

void model_step(struct model *model, double *wires, const double *values, const struct moment *now)
{
    /* A long step would make the explicit integration unstable; the model then simply runs slow. */
    const int step_ms = now->step_ms < 4 * SCAN_MS ? now->step_ms : 4 * SCAN_MS;
    const double step_s = step_ms * 0.001;
    const double quick = lag_toward(0, 1, step_ms, (double)model->settings->sensor_lag_ms);
    bool supply_out = model->boiler_out;
    if (model->settings->faults.count) {
        follow_faults(model, wires, now);
        supply_out |= model_has_broken(model, POINT_NONE);
    }
    const double fixed_supply = supply_out ? cold_boiler : model->settings->boiler;
    if (now->wall_ms / MINUTE_MS != model->minute) {
        model->minute = now->wall_ms / MINUTE_MS;
        begin_minute(model, now);
    }
    report(model, wires, model->settings->boiler_sensor, fixed_supply);
    /* Backwards, so that a solarimeter which loops share faces as the first loop's windows do. */
    for (int i = model->settings->count - 1; i >= 0; i--) {
        const struct circuit_settings *settings = &model->settings->circuits[i];
        const struct wiring *wiring = &settings->wiring;
        struct circuit *circuit = &model->circuits[i];
        if (wiring->kind == CIRCUIT_MAKEUP) {
            make_up(circuit, settings, wires, step_s);
            continue;
        }
        const bool pump = !settings->pumps[0] || any_pump_runs(settings->pumps, wires);
        move_valve(circuit, settings, wires, step_ms);
        struct source *source = wiring->source ? &model->sources[wiring->source - 1] : NULL;
        const double boiler = source ? vessel_top(&source->vessel) : fixed_supply;
        const double open = source && !source->circulating ? 0 : circuit->position;
        if (source && wiring->kind == CIRCUIT_EXCHANGER) {
            source->position = circuit->position;
        } else if (wiring->kind == CIRCUIT_PRESSURE) {
            circuit->pressure =
                lag_toward(circuit->pressure, circuit->position * circuit->supply, step_s, pressure_lag_s);
            wires[wiring->sensor] = circuit->pressure;
            keep_score(&circuit->score, wiring, values, circuit->pressure, step_s);
        } else if (wiring->kind == CIRCUIT_TANK) {
            circuit->power_w = tank_step(&circuit->tank, &settings->tank, boiler, pump ? open : 0, step_s);
            return_water(source, circuit, pump ? open * tank_coil_flow(&settings->tank) : 0);
            report(model, wires, wiring->sensor, circuit->sensed += (circuit->tank.water - circuit->sensed) * quick);
            report(model, wires, wiring->supply_sensor, boiler);
            keep_score(&circuit->score, wiring, values, circuit->tank.water, step_s);
        } else {
            const double setback = is_on(values[wiring->setback]) ? values[wiring->setback] : 0;
            circuit->power_w = zone_step(&circuit->zone, &circuit->exposure, boiler, open, pump,
                                         values[wiring->setpoint] - setback - comfort_band, step_s);
            return_water(source, circuit, pump ? open * circuit->zone.water_flow : 0);
            report(model, wires, wiring->sensor, circuit->sensed += (circuit->zone.flow - circuit->sensed) * quick);
            sense_zone(model, circuit, wiring, wires, quick, step_s);
            keep_score(&circuit->score, wiring, values, circuit->zone.fabric.air, step_s);
        }
    }
    for (int i = 0; i < model->settings->twin_count; i++)
        sense_twins(model, &model->settings->twins[i], wires);
    if (model->settings->room.count)
        step_boiler_room(model, wires, fixed_supply, quick, step_s);
}

double model_heat_j(const struct model *model, int circuit)
{
    return model->circuits[circuit].zone.heat_j + model->circuits[circuit].tank.heat_j;
}
