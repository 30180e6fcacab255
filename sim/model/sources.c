#include "sim/model/sources.h"

#include "sim/equipment/exchanger.h"
#include "sim/equipment/heat_pump.h"
#include "sim/equipment/solar_panel.h"
#include "sim/model/tank.h"

static const double boiler_rise = 15, heat_pump_rise = 5; /* K at full power */
static const double own_overrun_s = 300;
static const double own_band = 5;         /* K either side of a setpoint, of a boiler's own controller */
static const double purge_loss = 0.00042; /* W/K for each W: a watt's combustion air, with 20 % excess */
static const double wood_efficiency = 0.8, smoulder = 0.3;
static const double coil_effectiveness = 0.7;
static const double exchanger_difference = 10; /* K, the logarithmic mean at its rated power */
static const double primary_cooling = 30;      /* K at its rated power */
static const double bypass_share = 0.1;        /* keeps an exchanger's sensor in moving water */
static const double past_bypass = 0.6;         /* of a boiler's water reaches the system while a bypass pump runs */
static const double longest_step_s = 2;

double source_pump_w_k(const struct source_settings *settings)
{
    switch (settings->wiring.kind) {
    case SOURCE_BOILER:
    case SOURCE_SOLID_FUEL:
        return settings->power / boiler_rise;
    case SOURCE_HEAT_PUMP:
        return settings->power / heat_pump_rise;
    case SOURCE_COLLECTOR:
        return settings->area * PANEL_FLOW_W_PER_M2_K;
    default:
        return settings->drawn_w_k;
    }
}

static void init_vessel(struct vessel *vessel, const struct boiler_room_settings *room, int index, double water)
{
    const struct source_settings *settings = &room->sources[index];
    if (settings->wiring.kind == SOURCE_COLLECTOR) {
        vessel_init(vessel, settings->area * PANEL_J_PER_M2_K, 1, 0, 10);
        return;
    }
    double most_w_k = settings->drawn_w_k + source_pump_w_k(settings);
    for (int i = 0; i < room->count; i++)
        if (room->sources[i].wiring.feeds == index + 1)
            most_w_k += source_pump_w_k(&room->sources[i]);
    /* A layer smaller than what passes in a step would be unstable; the pipes hold that much anyway. */
    const double capacity = fmax(settings->volume * WATER_J_PER_LITRE_K, most_w_k * longest_step_s * settings->layers);
    /* 3 W/K for 1000 l, by the surface: 10 cm of foam on 6 m², and the fittings. */
    vessel_init(vessel, capacity, settings->layers, 0.03 * pow(settings->volume, 2.0 / 3), water);
}

void sources_init(struct source *sources, const struct boiler_room_settings *room, double water)
{
    for (int i = 0; i < room->count; i++) {
        struct source *source = &sources[i];
        *source = (struct source){.circulating = true};
        init_vessel(&source->vessel, room, i, water);
        source->sensed = source->sensed_return = source->sensed_bottom = vessel_top(&source->vessel);
        source->return_water = source->sensed;
    }
}

static bool is_circulating(struct source *source, const struct source_wiring *wiring, const struct surroundings *around)
{
    const double *wires = around->wires;
    const bool called = wires[wiring->enable] > 0 || wires[wiring->backup] > 0 || source->burner.fire > 0;
    source->own_pump_s = called ? own_overrun_s : fmax(0, source->own_pump_s - around->step_s);
    if (wiring->shut_off && wires[wiring->shut_off] <= 0)
        return false;
    if (wiring->pumps[0])
        return any_pump_runs(wiring->pumps, wires);
    return !wiring->feeds || source->own_pump_s > 0;
}

/* A header or a buffer has no pump of its own: it passes on what moves through it, while it is the warmer. */
static double passed_on_w_k(const struct source *source, const struct source *fed, const struct source_settings *own)
{
    if (vessel_top(&source->vessel) <= vessel_top(&fed->vessel))
        return 0;
    return fmin(own->drawn_w_k, fmax(source->through_w_k, fed->through_w_k));
}

static bool is_charging(const struct source *source, const struct source_wiring *wiring, const double *wires)
{
    if (!wiring->feeds || !source->circulating)
        return false;
    return !wiring->charging_pumps[0] || any_pump_runs(wiring->charging_pumps, wires);
}

static void charge(struct source *source, struct source *fed, double flow_w_k)
{
    stream_add(&fed->vessel.charge, flow_w_k, vessel_top(&source->vessel));
    stream_add(&source->vessel.returned, flow_w_k, vessel_bottom(&fed->vessel));
}

static void circulate(struct source *source, const struct source_settings *settings, struct source *fed,
                      const struct surroundings *around)
{
    const struct source_wiring *wiring = &settings->wiring;
    const double *wires = around->wires, own = vessel_top(&source->vessel);
    const point_id *valve = wiring->return_valve;
    const double reach = around->step_s * SECOND_MS / (double)wiring->travel_ms;
    if (valve[1])
        source->position = clamp(source->position + ((wires[valve[0]] > 0) - (wires[valve[1]] > 0)) * reach, 0, 1);
    else if (valve[0])
        source->position += clamp(wires[valve[0]] / 100 - source->position, -reach, reach);
    else
        source->position = any_pump_runs(wiring->bypass, wires) ? past_bypass : 1;
    source->circulating = is_circulating(source, wiring, around);
    if (is_charging(source, wiring, wires))
        charge(source, fed, source->position * source_pump_w_k(settings));
    const double from_system = stream_temperature(source->vessel.returned, own);
    source->return_water = own + source->position * (from_system - own);
}

/* Returns whether it is to run, and in `wanted` how hard. */
static bool is_called(const struct source *source, const struct source_settings *settings, const double *wires,
                      double *wanted)
{
    const struct source_wiring *wiring = &settings->wiring;
    bool called = wires[wiring->enable ? wiring->enable : wiring->modulation] > 0;
    *wanted = 1;
    if (wiring->setpoint) {
        const double *scale = wiring->setpoint_at;
        const double under =
            scale[0] + (scale[1] - scale[0]) * wires[wiring->setpoint] / 100 - vessel_top(&source->vessel);
        *wanted = 0.5 + under / own_band;
        called = wires[wiring->enable ? wiring->enable : wiring->setpoint] > 0 &&
                 under > (source->burner.purged_s > 0 ? -own_band : 0);
    } else if (wiring->modulation) {
        *wanted = wires[wiring->modulation] / 100;
    } else if (wiring->second_stage) {
        *wanted = wires[wiring->second_stage] > 0;
    }
    const bool blocked = wires[wiring->sg_ready[0]] > 0 && wires[wiring->sg_ready[1]] <= 0;
    return called && !source->broken && !blocked;
}

static void run_burner(struct source *source, const struct source_settings *settings, const struct surroundings *around)
{
    double wanted;
    const bool called = is_called(source, settings, around->wires, &wanted);
    burner_step(&source->burner, &settings->burner, called, wanted, vessel_top(&source->vessel), around->step_s);
    source->power_w = source->burner.fire * settings->power;
}

static void burn_gas(struct source *source, const struct source_settings *settings, const struct surroundings *around)
{
    run_burner(source, settings, around);
    if (source->power_w > 0)
        source->fuel_j +=
            source->power_w * around->step_s / burner_efficiency(settings->condensing, source->return_water);
    if (source->burner.purging)
        source->power_w = -purge_loss * settings->power * (vessel_top(&source->vessel) - 18);
}

static void pump_heat(struct source *source, const struct source_settings *settings, const struct surroundings *around)
{
    const double water = vessel_top(&source->vessel), rod_limit = 85;
    run_burner(source, settings, around);
    if (source->power_w > 0) {
        source->power_w *= heat_pump_capacity(around->outdoor);
        source->electricity_j +=
            source->power_w * around->step_s / heat_pump_cop(settings->carnot_share, around->outdoor, water);
    }
    if (around->wires[settings->wiring.backup] > 0 && water < rod_limit) {
        source->power_w += settings->backup_power;
        source->electricity_j += settings->backup_power * around->step_s;
    }
}

/* Wood cannot be switched off: a shut damper only slows it, and above 100 °C the water boils the heat away. */
static void burn_wood(struct source *source, const struct source_settings *settings, const struct surroundings *around)
{
    struct burner *burner = &source->burner;
    const double water = vessel_top(&source->vessel);
    if (source->broken)
        source->load_j = 0;
    const double wanted = source->load_j > 0 ? clamp((settings->burner.limit - water) / own_band, smoulder, 1) : 0;
    burner->fire = wanted == 0 && burner->fire < 0.01 ? 0 : lag_toward(burner->fire, wanted, around->step_s, 600);
    const double burnt_j = burner->fire * settings->power * around->step_s;
    burner->running_s += burner->fire > 0 ? around->step_s : 0;
    source->load_j -= burnt_j;
    source->fuel_j += burnt_j / wood_efficiency;
    source->power_w = water < 105 ? burner->fire * settings->power : 0;
}

/* A cooling coil on the mains, which takes the boiler's whole power at its rated temperature. */
static void dump_heat(struct source *source, const struct source_settings *settings, const struct surroundings *around)
{
    const double mains = 10, rated = 90;
    if (around->wires[settings->wiring.dump] <= 0)
        return;
    const double dumped_w = settings->power * (vessel_top(&source->vessel) - mains) / (rated - mains);
    source->vessel.heating_w -= dumped_w;
    source->vessel.lost_j += dumped_w * around->step_s;
}

void source_stoke(struct source *sources, const struct boiler_room_settings *room, int index)
{
    const struct source_settings *settings = &room->sources[index];
    struct source *source = &sources[index];
    const struct vessel *fed = &sources[settings->wiring.feeds ? settings->wiring.feeds - 1 : index].vessel;
    if (source->load_j > 0 || source->broken || fed->layers[fed->count / 3] > 50)
        return;
    source->load_j = settings->power * (double)settings->burn_ms / SECOND_MS;
    source->burner.starts++;
}

static void exchange(struct source *source, const struct source_settings *settings, struct source *upstream,
                     const struct surroundings *around)
{
    const double own = vessel_top(&source->vessel);
    const double primary = upstream ? vessel_top(&upstream->vessel) : around->fixed_supply;
    source->circulating = !settings->wiring.pumps[0] || any_pump_runs(settings->wiring.pumps, around->wires);
    struct stream secondary = source->vessel.returned;
    stream_add(&secondary, source->circulating ? bypass_share * settings->drawn_w_k : 0, own);
    const bool supplied = !source->broken && (!upstream || upstream->circulating);
    const double open = supplied ? source->position : 0;
    const double primary_w_k = open * (settings->mixing ? secondary.flow_w_k : settings->power / primary_cooling);
    const double transfer_w_k = settings->mixing ? primary_w_k
                                                 : exchanger_transfer_w_k(settings->power / exchanger_difference,
                                                                          primary_w_k, secondary.flow_w_k);
    source->power_w = transfer_w_k * (primary - stream_temperature(secondary, own));
    source->burner.starts += open > 0 && source->burner.fire == 0;
    source->burner.running_s += open > 0 ? around->step_s : 0;
    source->burner.fire = open;
    if (primary_w_k > 1e-6)
        source->return_water = primary - source->power_w / primary_w_k;
    else /* the still pipe cools */
        source->return_water = lag_toward(source->return_water, 18, around->step_s, 3600);
    if (upstream)
        stream_add(&upstream->vessel.returned, primary_w_k, source->return_water);
    else
        source->imported_j += source->power_w * around->step_s;
}

double source_give_solar(struct source *collector, const struct source_settings *settings, const double *wires,
                         double water)
{
    const struct source_wiring *wiring = &settings->wiring;
    const bool runs = !collector->broken && any_pump_runs(wiring->pumps, wires);
    const double speed = wiring->speed ? wires[wiring->speed] / 100 : 1;
    const double flow_w_k = runs ? speed * source_pump_w_k(settings) : 0;
    collector->burner.starts += runs && !collector->circulating;
    collector->circulating = runs;
    collector->power_w = coil_effectiveness * flow_w_k * (vessel_top(&collector->vessel) - water);
    return collector->power_w;
}

static void collect_sun(struct source *source, const struct source_settings *settings, struct source *fed,
                        const struct surroundings *around)
{
    if (settings->wiring.feeds)
        fed->vessel.heating_w += source_give_solar(source, settings, around->wires, vessel_bottom(&fed->vessel));
    const double gain_w_m2 = panel_gain_w_m2(source->irradiance, vessel_top(&source->vessel), around->outdoor);
    source->vessel.heating_w += settings->area * gain_w_m2 - source->power_w;
    source->burner.running_s += source->circulating ? around->step_s : 0;
}

static void step_source(struct source *sources, struct source *source, const struct source_settings *settings,
                        const struct surroundings *around)
{
    const struct source_wiring *wiring = &settings->wiring;
    struct source *fed = wiring->feeds ? &sources[wiring->feeds - 1] : source;
    switch (wiring->kind) {
    case SOURCE_BOILER:
        circulate(source, settings, fed, around);
        burn_gas(source, settings, around);
        break;
    case SOURCE_HEAT_PUMP:
        circulate(source, settings, fed, around);
        pump_heat(source, settings, around);
        break;
    case SOURCE_SOLID_FUEL:
        circulate(source, settings, fed, around);
        burn_wood(source, settings, around);
        dump_heat(source, settings, around);
        break;
    case SOURCE_COLLECTOR:
        collect_sun(source, settings, fed, around);
        return;
    case SOURCE_EXCHANGER:
        if (is_charging(source, wiring, around->wires))
            charge(source, fed, settings->drawn_w_k);
        exchange(source, settings, wiring->upstream ? &sources[wiring->upstream - 1] : NULL, around);
        break;
    default:
        source->circulating = !source->broken && (!wiring->pumps[0] || any_pump_runs(wiring->pumps, around->wires));
        if (is_charging(source, wiring, around->wires))
            charge(source, fed, passed_on_w_k(source, fed, settings));
        source->return_water = stream_temperature(source->vessel.returned, vessel_bottom(&source->vessel));
    }
    source->vessel.heating_w += source->power_w;
}

void sources_step(struct source *sources, const struct boiler_room_settings *room, const struct surroundings *around)
{
    for (int i = 0; i < room->count; i++)
        step_source(sources, &sources[i], &room->sources[i], around);
    /* Only now, so that both ends of every pipe saw the same temperatures. */
    for (struct source *source = sources; source < sources + room->count; source++) {
        source->heat_j += source->power_w * around->step_s;
        source->through_w_k = fmax(source->vessel.charge.flow_w_k, source->vessel.returned.flow_w_k);
        vessel_step(&source->vessel, around->step_s);
    }
}
