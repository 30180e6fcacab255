#include "sim/model/zone.h"

static const double design_room = 21;
static const double mass_hours[] = {[BUILDING_LIGHT] = 25, [BUILDING_MEDIUM] = 70, [BUILDING_HEAVY] = 160};
static const double air_hours = 3;           /* furniture included */
static const double radiator_j_per_k_w = 45; /* ten litres a kilowatt, and the steel */
static const double slab_j_per_k_w_cm = 290; /* screed of 2 MJ/m³K, rated at 70 W/m² */
static const double slab_warmth = 0.7;       /* its excess over the room, against the return's */
static const double pipe_lag_s = 10, still_pipe_lag_s = 900;

/* The water starts as the slab needs it to give `load`, a share of the rating. */
static void init_slab(struct zone *zone, const struct zone_settings *settings, double design_slab, double load)
{
    const double rated_w = settings->heat_loss * settings->oversize, across_pipes = zone->rated_excess;
    zone->slab_capacity = rated_w * slab_j_per_k_w_cm * settings->slab;
    zone->conductance = zone->rated_conductance;
    zone->rated_excess = design_slab - design_room;
    zone->rated_surface = rated_w / zone->rated_excess;
    zone->slab = zone->fabric.air + zone->rated_excess * pow(load, 1 / zone->exponent);
    zone->flow = zone->slab + across_pipes * load;
}

void zone_init(struct zone *zone, const struct zone_settings *settings, double room, double outdoor)
{
    /* As a rule, half the loss is windows and ventilation; half passes through the mass. */
    const struct construction usual = {air_hours, mass_hours[settings->building], .coupling = 8, .draught = 0.5};
    const struct construction *built = settings->fitted.mass_h > 0 ? &settings->fitted : &usual;
    const double total = settings->heat_loss / (design_room - settings->design_outdoor);
    const double rated_w = settings->heat_loss * settings->oversize;
    const bool floor = settings->slab > 0;
    const double heated = design_room + (floor ? slab_warmth * (settings->design_return - design_room) : 0);
    const double cooling = (settings->design_flow - heated) / (settings->design_return - heated);
    const double per_section = pow(cooling, 1.0 / RADIATOR_SECTIONS);
    *zone = (struct zone){.draught = total * built->draught,
                          .coupling = total * built->coupling,
                          .walls = total * zone_walls(built->draught, built->coupling),
                          .water_flow = zone_water_flow(settings),
                          .air_capacity = total * built->air_h * 3600,
                          .mass_capacity = total * built->mass_h * 3600,
                          .section_capacity = rated_w * radiator_j_per_k_w / RADIATOR_SECTIONS,
                          .gains = settings->gains,
                          .sheltered = built->sheltered,
                          .ground = built->ground,
                          .wind_loss = settings->wind_loss / 100,
                          .exponent = settings->exponent,
                          .pipe_delay_s = (double)settings->pipe_delay_ms / SECOND_MS};
    /* Sized so that water at design_flow leaves at design_return. */
    zone->rated_conductance = zone->water_flow * (per_section - 1);
    zone->rated_excess = rated_w / zone->rated_conductance / RADIATOR_SECTIONS;
    if (!floor)
        zone->section_capacity = fmax(zone->section_capacity, built->radiator_lag_h * 3600 * zone->rated_conductance);

    const double load = fmax(0, (total * (room - outdoor) - zone->gains) / rated_w);
    zone->fabric = (struct fabric){room, room - (room - outdoor) * zone->walls / (zone->walls + zone->coupling)};
    zone->ideal = zone->fabric;
    zone->flow = room + zone->rated_excess * pow(load, 1 / zone->exponent);
    if (floor)
        init_slab(zone, settings, heated, load);
    for (int i = 0; i < RADIATOR_SECTIONS; i++)
        zone->sections[i] = zone->flow;
    pipe_fill(&zone->pipe, zone->flow);
    zone_update_radiators(zone);
    zone->first_surplus_j = zone_surplus_j(zone);
}

void zone_update_radiators(struct zone *zone)
{
    if (zone->slab_capacity > 0) {
        const double warmth = fmax(zone->slab - zone->fabric.air, 1) / zone->rated_excess;
        zone->surface = zone->rated_surface * pow(warmth, zone->exponent - 1);
        return;
    }
    double excess = 0;
    for (int i = 0; i < RADIATOR_SECTIONS; i++)
        excess += (zone->sections[i] - zone->fabric.air) / RADIATOR_SECTIONS;
    zone->conductance = zone->rated_conductance * pow(fmax(excess, 1) / zone->rated_excess, zone->exponent - 1);
}

/* Returns the power lost to outdoors. */
static double warm_fabric(const struct zone *zone, struct fabric *fabric, const struct exposure *exposure,
                          double heating_w, double step_s)
{
    const double draught = zone->draught * (1 + zone->wind_loss * (exposure->wind - USUAL_WIND) + 2 * exposure->airing);
    const double outside = exposure->outdoor + zone->sheltered * (zone->ground - exposure->outdoor);
    const double through_draught = draught * (fabric->air - outside);
    const double into_mass = zone->coupling * (fabric->air - fabric->mass);
    const double through_walls = zone->walls * (fabric->mass - outside);
    const double into_air = heating_w + zone->gains + SUN_TO_AIR * exposure->sun_w;
    fabric->air += (into_air - through_draught - into_mass) * (step_s / zone->air_capacity);
    fabric->mass += (into_mass + (1 - SUN_TO_AIR) * exposure->sun_w - through_walls) * (step_s / zone->mass_capacity);
    return through_draught + through_walls;
}

/* Returns the power that the floor gives to the air. */
static double warm_slab(struct zone *zone, double from_water_w, double step_s)
{
    const double given_w = zone->surface * (zone->slab - zone->fabric.air);
    zone->slab += (from_water_w - given_w) * (step_s / zone->slab_capacity);
    return given_w;
}

double zone_step(struct zone *zone, const struct exposure *exposure, double boiler, double valve, bool pump,
                 double ideal_room, double step_s)
{
    const double returning = zone_return(zone);
    const double mixed = returning + valve * (boiler - returning);
    const double water_flow = pump ? zone->water_flow : 0;
    const double warming = step_s / zone->section_capacity;
    const bool floor = zone->slab_capacity > 0, delayed = zone->pipe_delay_s > 0 && pump && step_s > 0;
    const double arriving = delayed ? pipe_pass(&zone->pipe, mixed, step_s / zone->pipe_delay_s) : mixed;
    const double heated = floor ? zone->slab : zone->fabric.air;
    double entering = arriving, emitted_w = 0;
    for (int i = 0; i < RADIATOR_SECTIONS; i++) {
        const double section = zone->sections[i];
        const double given_w = zone->conductance * (section - heated);
        zone->sections[i] += (water_flow * (entering - section) - given_w) * warming;
        emitted_w += given_w;
        entering = section;
    }
    if (floor)
        emitted_w = warm_slab(zone, emitted_w, step_s);
    zone->flow =
        lag_toward(zone->flow, pump ? arriving : zone->sections[0], step_s, pump ? pipe_lag_s : still_pipe_lag_s);
    const double drawn_w = water_flow * (mixed - returning);
    zone->heat_j += drawn_w * step_s;
    zone->free_j += (zone->gains + exposure->sun_w) * step_s;
    zone->lost_j += warm_fabric(zone, &zone->fabric, exposure, emitted_w, step_s) * step_s;

    warm_fabric(zone, &zone->ideal, exposure, 0, step_s);
    if (zone->ideal.air < ideal_room) {
        zone->ideal_j += (ideal_room - zone->ideal.air) * zone->air_capacity;
        zone->ideal.air = ideal_room;
    }
    return drawn_w;
}

static double fabric_stored_j(const struct zone *zone, const struct fabric *fabric)
{
    return fabric->air * zone->air_capacity + fabric->mass * zone->mass_capacity;
}

double zone_stored_j(const struct zone *zone)
{
    double stored = fabric_stored_j(zone, &zone->fabric) + zone->slab * zone->slab_capacity +
                    pipe_mean(&zone->pipe) * zone->water_flow * zone->pipe_delay_s;
    for (int i = 0; i < RADIATOR_SECTIONS; i++)
        stored += zone->sections[i] * zone->section_capacity;
    return stored;
}

double zone_surplus_j(const struct zone *zone)
{
    return zone_stored_j(zone) - fabric_stored_j(zone, &zone->ideal) - zone->first_surplus_j;
}
