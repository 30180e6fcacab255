#include "sim/model/model.h"

#include "solar/position.h"

static const double ground_reflection = 0.2;
static const double full_sun = 800, sensor_warming_minutes = 10; /* W/m² */
static const double cold_boiler = 20;
static const double first_water = 45; /* °C, in every source */
static const double first_pressure = 1.5;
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

static void follow_window(struct circuit *circuit, const struct disturbance_settings *window, const struct civil *now)
{
    circuit->window_offset = daily_lasts(&window->sunbeam, window->sunbeam_time_ms, now) ? window->sunbeam_rise : 0;
    if (!daily_lasts(&window->airing, window->airing_time_ms, now))
        return;
    circuit->exposure.airing = window->airing_loss / 100;
    circuit->window_offset += window->airing_chill / 100 * (circuit->exposure.outdoor - circuit->zone.fabric.air);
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
    const double beam = sun.elevation > 0 ? model->conditions.value[WEATHER_DIRECT] * sun_incidence(sun, M_PI) : 0;
    model->wall_sun = lag_toward(model->wall_sun, beam / full_sun, 1, sensor_warming_minutes);
    for (int i = 0; i < model->settings->count; i++) {
        const struct circuit_settings *settings = &model->settings->circuits[i];
        if (settings->wiring.kind == CIRCUIT_ZONE) {
            expose(model, &model->circuits[i], &settings->zone, sun);
            follow_window(&model->circuits[i], &settings->disturbance, &now->local);
        } else if (settings->wiring.kind == CIRCUIT_TANK) {
            tank_update_taps(&model->circuits[i].tank, &settings->tank, now->local.hour, &model->taps);
        }
        score_follow_hour(&model->circuits[i].score, model->elapsed_ms / HOUR_MS);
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

/* The water at a source's second sensor. A collector's is in what it heats. */
static double bottom_of(const struct model *model, const struct source *source, const struct source_wiring *wiring)
{
    if (wiring->tank)
        return model->circuits[wiring->tank - 1].tank.water;
    if (wiring->kind == SOURCE_COLLECTOR && wiring->feeds)
        return vessel_bottom(&model->sources[wiring->feeds - 1].vessel);
    return vessel_bottom(&source->vessel);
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
        score_init(&circuit->score);
        if (wiring->kind == CIRCUIT_ZONE) {
            zone_init(&circuit->zone, &settings->circuits[i].zone, values[wiring->setpoint], outdoor);
            circuit->sensed = circuit->sensed_return = circuit->zone.flow;
            circuit->sensed_room = circuit->zone.fabric.air;
        } else if (wiring->kind == CIRCUIT_TANK) {
            circuit->sensed = circuit->tank.water = values[wiring->setpoint];
        } else if (wiring->kind == CIRCUIT_PLATE) {
            circuit->sensed = values[wiring->setpoint];
            plate_init(&circuit->plate, circuit->sensed);
        } else if (wiring->kind == CIRCUIT_MAKEUP) {
            circuit->pressure = first_pressure;
        } else if (wiring->kind == CIRCUIT_PRESSURE) {
            const double supply = settings->circuits[i].supply;
            circuit->supply = isnan(supply) ? 2 * values[wiring->setpoint] : supply;
        }
    }
    sources_init(model->sources, &settings->room, first_water);
    for (int i = 0; i < settings->room.count; i++)
        model->sources[i].sensed_bottom = bottom_of(model, &model->sources[i], &settings->room.sources[i].wiring);
}

bool model_has_broken(const struct model *model, point_id point)
{
    for (int i = 0; i < model->settings->faults.count; i++)
        if (model->standing[i] && model->settings->faults.item[i].point == point &&
            !model->settings->faults.item[i].source && model->settings->faults.item[i].manner == MANNER_FAILS)
            return true;
    return false;
}

static void impair_circuits(struct model *model, const struct fault *fault)
{
    for (int i = 0; i < model->settings->count; i++) {
        const struct wiring *wiring = &model->settings->circuits[i].wiring;
        const bool its_valve = fault->point == wiring->valve[0] || fault->point == wiring->valve[1];
        if (fault->manner == MANNER_STUCK && its_valve)
            model->circuits[i].stuck = true;
        else if (fault->manner == MANNER_LEAKS && its_valve)
            model->circuits[i].seat_leak = fault->amount / 100;
        else if (fault->manner == MANNER_DRAINS && fault->point == wiring->sensor)
            model->circuits[i].drained = fault->amount;
    }
}

static double supply_with_faults(const struct model *model, double supply)
{
    for (int i = 0; i < model->settings->faults.count; i++)
        if (model->standing[i] && model->settings->faults.item[i].manner == MANNER_GIVES)
            supply += model->settings->faults.item[i].amount - model->settings->boiler;
    return supply;
}

static void mislead_sensors(const struct model *model, double *wires)
{
    for (int i = 0; i < model->settings->faults.count; i++) {
        const struct fault *fault = &model->settings->faults.item[i];
        if (model->standing[i] && fault->manner == MANNER_FROZEN)
            wires[fault->point] = model->stuck_at[i];
        else if (model->standing[i] && fault->manner == MANNER_SUNLIT)
            wires[fault->point] += fault->amount * model->wall_sun;
    }
}

/* A broken relay moves nothing, and a broken 0-10 V actuator stays where it was. */
static void follow_faults(struct model *model, double *wires, const struct moment *now)
{
    const struct model_settings *settings = model->settings;
    const int64_t local_s = civil_seconds(&now->local);
    for (int i = 0; i < settings->room.count; i++)
        model->sources[i].broken = false;
    for (struct circuit *circuit = model->circuits; circuit < model->circuits + settings->count; circuit++) {
        circuit->stuck = false;
        circuit->seat_leak = circuit->drained = 0;
    }
    for (int i = 0; i < settings->faults.count; i++) {
        const struct fault *fault = &settings->faults.item[i];
        if (!model->standing[i] && (point_in(fault->point, POINT_DA, ANALOG_OUTPUTS) || fault->manner == MANNER_FROZEN))
            model->stuck_at[i] = wires[fault->point];
        model->standing[i] = fault_stands(fault, local_s, model->elapsed_ms / SECOND_MS);
        if (model->standing[i] && fault->manner != MANNER_FAILS)
            impair_circuits(model, fault);
        else if (model->standing[i] && fault->source)
            model->sources[fault->source - 1].broken = true;
        else if (model->standing[i] && point_has(fault->point, TRAIT_OUTPUT))
            wires[fault->point] = model->stuck_at[i];
    }
}

static void sense_twins(const struct model *model, const struct twin_wiring *twins, double *wires)
{
    for (size_t i = 0; i < COUNT(twins->pumps); i++)
        if (twins->faults[i])
            wires[twins->faults[i]] = model_has_broken(model, twins->pumps[i]);
    if (twins->flow_switch)
        wires[twins->flow_switch] = any_pump_runs(twins->pumps, wires);
}

static void sense_source(struct model *model, struct source *source, const struct source_wiring *wiring,
                         const struct model_tick *tick)
{
    double *wires = tick->wires;
    const double quick = tick->quick;
    const double bottom = bottom_of(model, source, wiring);
    report_reading(tick, wiring->sensor, source->sensed += (vessel_top(&source->vessel) - source->sensed) * quick);
    report_reading(tick, wiring->return_sensor,
                   source->sensed_return += (source->return_water - source->sensed_return) * quick);
    report_reading(tick, wiring->bottom_sensor, source->sensed_bottom += (bottom - source->sensed_bottom) * quick);
    report_reading(tick, wiring->outdoor, model->conditions.value[WEATHER_TEMPERATURE]);
    if (wiring->power_sensor)
        wires[wiring->power_sensor] = source->power_w * 0.001;
    if (wiring->fault)
        wires[wiring->fault] = source->broken;
    if (wiring->flame)
        wires[wiring->flame] = source->burner.fire > 0;
}

static void step_boiler_room(struct model *model, const struct model_tick *tick)
{
    const double *wires = tick->wires, fixed_supply = tick->fixed_supply, step_s = tick->step_s;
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
        sense_source(model, &model->sources[i], &room->sources[i].wiring, tick);
}

/* A triangle, as a boiler that its thermostat switches gives. */
static double cycling_supply(const struct model *model)
{
    const struct model_settings *settings = model->settings;
    if (settings->boiler_swing <= 0)
        return settings->boiler;
    const double phase = (double)(model->elapsed_ms % settings->boiler_cycle_ms) / (double)settings->boiler_cycle_ms;
    return settings->boiler + settings->boiler_swing * (1 - 4 * fabs(phase - 0.5));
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
    const double fixed_supply = supply_out ? cold_boiler : supply_with_faults(model, cycling_supply(model));
    if (now->wall_ms / MINUTE_MS != model->minute) {
        model->minute = now->wall_ms / MINUTE_MS;
        begin_minute(model, now);
    }
    const struct model_tick tick = {.wires = wires,
                                    .values = values,
                                    .sources = model->sources,
                                    .noise = &model->noise,
                                    .taps = &model->taps,
                                    .sensor_noise = model->settings->sensor_noise,
                                    .quick = quick,
                                    .fixed_supply = fixed_supply,
                                    .supply_swing = model->settings->boiler_swing,
                                    .elapsed_ms = model->elapsed_ms,
                                    .step_ms = step_ms,
                                    .hour = now->local.hour,
                                    .step_s = step_s};
    report_reading(&tick, model->settings->boiler_sensor, fixed_supply);
    /* Backwards, so that a solarimeter which loops share faces as the first loop's windows do. */
    for (int i = model->settings->count - 1; i >= 0; i--)
        circuit_step(&model->circuits[i], &model->settings->circuits[i], &tick);
    for (int i = 0; i < model->settings->twin_count; i++)
        sense_twins(model, &model->settings->twins[i], wires);
    if (model->settings->room.count)
        step_boiler_room(model, &tick);
    mislead_sensors(model, wires);
    model->elapsed_ms += now->step_ms;
}

double model_heat_j(const struct model *model, int circuit)
{
    return model->circuits[circuit].zone.heat_j + model->circuits[circuit].tank.heat_j +
           model->circuits[circuit].plate.heat_j;
}
