/* One heated zone: air, the mass of walls and floors, and radiators fed through a mixing valve. */
#pragma once

#include "core/base.h"

enum building { BUILDING_LIGHT, BUILDING_MEDIUM, BUILDING_HEAVY };

enum { RADIATOR_SECTIONS = 4, ZONE_WINDOWS = 3 };

struct zone_settings {
    enum building building;
    double heat_loss; /* W, at 21 °C indoors and design_outdoor */
    double design_outdoor, design_flow, design_return, exponent;
    double oversize;  /* the radiators' rating over the heat loss */
    double gains;     /* W, from people and lights */
    double wind_loss; /* % more draught for each m/s */
    double glazing;
    double window_area[ZONE_WINDOWS], window_azimuth[ZONE_WINDOWS];
};

/* What acts on a zone through one step. */
struct exposure {
    double outdoor;
    double wind;
    double sun_w; /* let in by the windows */
};

struct fabric {
    double air, mass; /* °C */
};

struct zone {
    /* Conductances in W/K, and heat capacities in J/K. */
    double draught, coupling, walls, water_flow, rated_conductance, rated_excess;
    double air_capacity, mass_capacity, section_capacity;
    double gains, wind_loss, exponent;

    struct fabric fabric;
    double sections[RADIATOR_SECTIONS]; /* in the order that the water passes them */
    double conductance;                 /* of each, at today's temperatures */
    double flow;                        /* in the pipe after the valve */
    double heat_j, lost_j, free_j;      /* from the boiler; to outdoors; from sun and people */

    /* The same rooms, with heat put straight into the air and never more than needed. */
    struct fabric ideal;
    double ideal_j;
};

/* What its pump moves, in W/K. */
static inline double zone_water_flow(const struct zone_settings *settings)
{
    return settings->heat_loss * settings->oversize / (settings->design_flow - settings->design_return);
}

/* Starts in the steady state that holds `room` at that outdoor temperature. */
void zone_init(struct zone *zone, const struct zone_settings *settings, double room, double outdoor);

/* Radiators give more per kelvin when hot. This is slow to change, so once a minute is enough. */
void zone_update_radiators(struct zone *zone);

/* `valve` is 0 to 1. The ideal twin holds `ideal_room`. Returns the power drawn from the boiler, in W. */
double zone_step(struct zone *zone, const struct exposure *exposure, double boiler, double valve, bool pump,
                 double ideal_room, double step_s);

/* The heat held in air, mass and radiators, above 0 °C. */
double zone_stored_j(const struct zone *zone);

static inline double zone_return(const struct zone *zone)
{
    return zone->sections[RADIATOR_SECTIONS - 1];
}
