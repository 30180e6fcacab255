/* One heated zone: air, the mass of walls and floors, and radiators or a floor fed through a mixing valve. */
#pragma once

#include "core/base.h"
#include "sim/equipment/pipe.h"

enum building { BUILDING_LIGHT, BUILDING_MEDIUM, BUILDING_HEAVY };

enum { RADIATOR_SECTIONS = 4, ZONE_WINDOWS = 3 };

#define SUN_TO_AIR 0.4 /* the rest falls on the mass */
#define USUAL_WIND 4.0 /* m/s */

/* How a zone's loss and its store of heat are laid out. Capacities are in hours of the loss. */
struct construction {
    double air_h, mass_h;
    double coupling; /* between air and mass, in losses */
    double draught;  /* the share of the loss that does not pass through the mass */
    double radiator_lag_h;
    double sheltered, ground; /* the share of the loss that goes to a steady temperature, and that */
};

struct zone_settings {
    enum building building;
    double heat_loss; /* W, at 21 °C indoors and design_outdoor */
    double design_outdoor, design_flow, design_return, exponent;
    double oversize;  /* the radiators' rating over the heat loss */
    double gains;     /* W, from people and lights */
    double wind_loss; /* % more draught for each m/s */
    double glazing;
    double window_area[ZONE_WINDOWS], window_azimuth[ZONE_WINDOWS];
    double slab; /* cm of screed that the pipes lie in; radiators have none */
    int64_t pipe_delay_ms;
    struct construction fitted; /* to a history; if it has a mass, it replaces `building` */
};

/* What acts on a zone through one step. */
struct exposure {
    double outdoor;
    double wind;
    double sun_w;  /* let in by the windows */
    double airing; /* the loss by an open window, as a share of the zone's own */
};

struct fabric {
    double air, mass; /* °C */
};

struct zone {
    /* Conductances in W/K, and heat capacities in J/K. */
    double draught, coupling, walls, water_flow, rated_conductance, rated_excess;
    double air_capacity, mass_capacity, section_capacity;
    double gains, wind_loss, exponent;
    double slab_capacity, rated_surface; /* 0 with radiators */
    double pipe_delay_s;
    double sheltered, ground;

    struct fabric fabric;
    double sections[RADIATOR_SECTIONS]; /* in the order that the water passes them */
    double conductance;                 /* of each, at today's temperatures */
    double flow;                        /* in the pipe after the valve */
    double slab, surface;               /* °C; W/K to the air, at today's temperatures */
    struct pipe pipe;                   /* from the valve to the flow sensor */
    double heat_j, lost_j, free_j;      /* from the boiler; to outdoors; from sun and people */

    /* The same rooms, with heat put straight into the air and never more than needed. */
    struct fabric ideal;
    double ideal_j;
    double first_surplus_j;
};

/* What its pump moves, in W/K. */
static inline double zone_water_flow(const struct zone_settings *settings)
{
    return settings->heat_loss * settings->oversize / (settings->design_flow - settings->design_return);
}

/* From the mass to outdoors, in losses, so that the whole comes to one. */
static inline double zone_walls(double draught, double coupling)
{
    return 1 / (1 / (1 - draught) - 1 / coupling);
}

/* Starts in the steady state that holds `room` at that outdoor temperature. */
void zone_init(struct zone *zone, const struct zone_settings *settings, double room, double outdoor);

/* Radiators and floors give more per kelvin when hot. This is slow to change, so once a minute is enough. */
void zone_update_radiators(struct zone *zone);

/* `valve` is 0 to 1. The ideal twin holds `ideal_room`. Returns the power drawn from the boiler, in W. */
double zone_step(struct zone *zone, const struct exposure *exposure, double boiler, double valve, bool pump,
                 double ideal_room, double step_s);

/* The heat held in air, mass, pipe and emitters, above 0 °C. */
double zone_stored_j(const struct zone *zone);

/* How much more heat it has put by since the start than its ideal twin has. That is bought, but not yet used. */
double zone_surplus_j(const struct zone *zone);

static inline double zone_return(const struct zone *zone)
{
    return zone->sections[RADIATOR_SECTIONS - 1];
}
