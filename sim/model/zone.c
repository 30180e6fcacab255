#include "sim/model/zone.h"

static const double design_room = 21;
static const double mass_hours[] = {[BUILDING_LIGHT] = 25, [BUILDING_MEDIUM] = 70, [BUILDING_HEAVY] = 160};
static const double air_hours = 3;           /* furniture included */
static const double radiator_j_per_k_w = 45; /* ten litres a kilowatt, and the steel */
static const double sun_to_air = 0.4;
static const double usual_wind = 4;
static const double pipe_lag_s = 10, still_pipe_lag_s = 900;

void zone_init(struct zone *zone, const struct zone_settings *settings, double room, double outdoor)
{
    /* Half the loss is windows and ventilation; half passes through the mass. */
    const double total = settings->heat_loss / (design_room - settings->design_outdoor);
    const double rated_w = settings->heat_loss * settings->oversize;
    const double cooling = (settings->design_flow - design_room) / (settings->design_return - design_room);
    const double per_section = pow(cooling, 1.0 / RADIATOR_SECTIONS);
    *zone = (struct zone){.draught = total / 2,
                          .coupling = 8 * total,
                          .walls = 1 / (2 / total - 1 / (8 * total)),
                          .water_flow = zone_water_flow(settings),
                          .air_capacity = total * air_hours * 3600,
                          .mass_capacity = total * mass_hours[settings->building] * 3600,
                          .section_capacity = rated_w * radiator_j_per_k_w / RADIATOR_SECTIONS,
                          .gains = settings->gains,
                          .wind_loss = settings->wind_loss / 100,
                          .exponent = settings->exponent};
    /* Sized so that water at design_flow leaves at design_return. */
    zone->rated_conductance = zone->water_flow * (per_section - 1);
    zone->rated_excess = rated_w / zone->rated_conductance / RADIATOR_SECTIONS;

    const double load = fmax(0, (total * (room - outdoor) - zone->gains) / rated_w);
    zone->fabric = (struct fabric){room, room - (room - outdoor) * zone->walls / (zone->walls + zone->coupling)};
    zone->ideal = zone->fabric;
    zone->flow = room + zone->rated_excess * pow(load, 1 / zone->exponent);
    for (int i = 0; i < RADIATOR_SECTIONS; i++)
        zone->sections[i] = zone->flow;
    zone_update_radiators(zone);
}

void zone_update_radiators(struct zone *zone)
{
    double excess = 0;
    for (int i = 0; i < RADIATOR_SECTIONS; i++)
        excess += (zone->sections[i] - zone->fabric.air) / RADIATOR_SECTIONS;
    zone->conductance = zone->rated_conductance * pow(fmax(excess, 1) / zone->rated_excess, zone->exponent - 1);
}

/* Returns the power lost to outdoors. */
static double warm_fabric(const struct zone *zone, struct fabric *fabric, const struct exposure *exposure,
                          double heating_w, double step_s)
{
    const double draught = zone->draught * (1 + zone->wind_loss * (exposure->wind - usual_wind));
    const double through_draught = draught * (fabric->air - exposure->outdoor);
    const double into_mass = zone->coupling * (fabric->air - fabric->mass);
    const double through_walls = zone->walls * (fabric->mass - exposure->outdoor);
    const double into_air = heating_w + zone->gains + sun_to_air * exposure->sun_w;
    fabric->air += (into_air - through_draught - into_mass) * (step_s / zone->air_capacity);
    fabric->mass += (into_mass + (1 - sun_to_air) * exposure->sun_w - through_walls) * (step_s / zone->mass_capacity);
    return through_draught + through_walls;
}

double zone_step(struct zone *zone, const struct exposure *exposure, double boiler, double valve, bool pump,
                 double ideal_room, double step_s)
{
    const double returning = zone_return(zone);
    const double mixed = returning + valve * (boiler - returning);
    const double water_flow = pump ? zone->water_flow : 0;
    const double warming = step_s / zone->section_capacity;
    double entering = mixed, emitted_w = 0;
    for (int i = 0; i < RADIATOR_SECTIONS; i++) {
        const double section = zone->sections[i];
        const double given_w = zone->conductance * (section - zone->fabric.air);
        zone->sections[i] += (water_flow * (entering - section) - given_w) * warming;
        emitted_w += given_w;
        entering = section;
    }
    zone->flow = lag_toward(zone->flow, pump ? mixed : zone->sections[0], step_s, pump ? pipe_lag_s : still_pipe_lag_s);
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

double zone_stored_j(const struct zone *zone)
{
    double stored = zone->fabric.air * zone->air_capacity + zone->fabric.mass * zone->mass_capacity;
    for (int i = 0; i < RADIATOR_SECTIONS; i++)
        stored += zone->sections[i] * zone->section_capacity;
    return stored;
}
