/* The model's boiler room: each source is a vessel of water that something heats, and that consumers draw from. */
#pragma once

#include "core/settings/settings.h"
#include "sim/equipment/burner.h"
#include "sim/equipment/vessel.h"

enum source_kind {
    SOURCE_BOILER,
    SOURCE_HEAT_PUMP,
    SOURCE_SOLID_FUEL,
    SOURCE_HEADER,
    SOURCE_BUFFER,
    SOURCE_EXCHANGER,
    SOURCE_COLLECTOR,
};

enum { HEAT_SOURCES = 32, TITLE_SIZE = 16 };

/* As the block's section says. Any point may be POINT_NONE. Sources and circuits count from 1 here; 0 is none. */
struct source_wiring {
    enum source_kind kind;
    char title[TITLE_SIZE];
    int feeds;    /* the source that its pump charges */
    int tank;     /* the circuit that a collector heats */
    int upstream; /* that an exchanger draws from, in place of the fixed supply */
    point_id enable, second_stage, modulation, setpoint, backup, sg_ready[2];
    point_id pumps[2], speed, shut_off, bypass[2], return_valve[2], dump;
    point_id charging_pumps[2]; /* of the buffer that it feeds */
    point_id sensor, return_sensor, bottom_sensor, outdoor, power_sensor, fault, flame;
    double setpoint_at[2]; /* °C at 0 and 100 of the output */
    double power_kw, backup_kw, min_modulation;
    int64_t travel_ms;
};

struct source_settings {
    struct source_wiring wiring;
    double power;  /* W */
    double volume; /* litres */
    int layers;
    struct burner_settings burner;
    bool condensing;
    double carnot_share, backup_power;
    int64_t burn_ms;
    double area, tilt, azimuth;
    bool mixing;
    double drawn_w_k; /* the most that its consumers' pumps move */
};

struct source {
    struct vessel vessel;
    struct burner burner;
    double own_pump_s;  /* what is left of the overrun of a pump that no relay drives */
    double load_j;      /* of wood on the grate */
    double irradiance;  /* on a collector */
    double position;    /* of an exchanger's valve, or of a return valve: 1 is open to the system */
    double through_w_k; /* the water that passed it in the last step */
    bool circulating;
    bool broken;
    double return_water, power_w;
    double sensed, sensed_return, sensed_bottom;
    double heat_j, fuel_j, electricity_j;
    double imported_j; /* from the fixed supply */
};

struct boiler_room_settings {
    struct source_settings sources[HEAT_SOURCES];
    int count;
};

/* What surrounds the boiler room through one step. */
struct surroundings {
    const double *wires;
    double outdoor;
    double fixed_supply;
    double step_s;
};

/* Reads [model boiler1] and its like. The wirings and `drawn_w_k` must be filled in already. */
void sources_read(struct boiler_room_settings *room, struct reader *reader);

void sources_init(struct source *sources, const struct boiler_room_settings *room, double water);

/* Heats and moves the water, after the consumers have drawn theirs. */
void sources_step(struct source *sources, const struct boiler_room_settings *room, const struct surroundings *around);

/* Someone lights a solid-fuel boiler, if it is out and what it feeds has cooled. */
void source_stoke(struct source *sources, const struct boiler_room_settings *room, int index);

/* Passes a collector's heat to water at that temperature, through a coil. Returns the power in W. */
double source_give_solar(struct source *collector, const struct source_settings *settings, const double *wires,
                         double water);

/* The water that its own pump moves. */
double source_pump_w_k(const struct source_settings *settings);

static inline bool any_pump_runs(const point_id pumps[2], const double *wires)
{
    return wires[pumps[0]] > 0 || wires[pumps[1]] > 0;
}
