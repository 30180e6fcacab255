/* The soak's plant on paper: which terminal of which module each point is wired to, and its plant file. */
#pragma once

#include "core/process/points.h"
#include "tests/soak/kinds.h"

enum module_id {
    MODULE_SENSORS_A,
    MODULE_SENSORS_B,
    MODULE_CONTACTS, /* and the counters */
    MODULE_RELAYS_A,
    MODULE_RELAYS_B,
    MODULE_ANALOG, /* on one wire with MODULE_RELAYS_B */
    MODULE_SPARE,  /* leaves the plant file with its last output */
    MODULE_HUNG,   /* never answers */
    MODULE_ROOM_INPUTS,
    MODULE_BURNERS,
    MODULE_ROOM_PUMPS, /* and valves */
    MODULES
};

enum {
    LOOPS = HEATING_LOOPS + HOT_WATER_LOOPS + REDUCTION_LOOPS, /* loop n is interlocked by contact n */
    SENSORS = 29,
    METERS = 2,                    /* C1 has 16 bits, and C2 32 */
    FIRST_LATCHED = HEATING_LOOPS, /* these loops' interlocks pass through an alarm that must be acknowledged */
    LATCHED = 6,
    MOVABLE = 3,
    TERMINALS = 160,
};

struct terminal {
    point_id point;
    enum module_id module;
    int address;
    bool in_use; /* by the plant file. An output that can be moved is wired to two terminals, and either drives it. */
};

static inline point_id site_valve_point(int loop)
{
    if (loop < HEATING_LOOPS)
        return point_at(POINT_UT_VALVE, loop);
    if (loop < HEATING_LOOPS + HOT_WATER_LOOPS)
        return point_at(POINT_TUV_VALVE, loop - HEATING_LOOPS);
    return point_at(POINT_RED_VALVE, loop - HEATING_LOOPS - HOT_WATER_LOOPS);
}

struct site {
    struct terminal terminals[TERMINALS];
    int count;
    int movable[MOVABLE]; /* the first of each one's two terminals */
    double room[HEATING_LOOPS], water[HOT_WATER_LOOPS];
    int pump_charged; /* the loop that has no valve, or -1 */
    int first_member; /* in the list of the cascade */
};

extern const char *const module_names[MODULES];

void site_init(struct site *site);

/* To the next free terminal of that module. */
void site_wire(struct site *site, point_id point, enum module_id module);

/* Puts the hung module and its sensor into the plant file, or takes them out. */
void site_toggle_hung(struct site *site);

/* What one step of a sensor's 16-bit register is worth; 0 for a sensor that sends a float. */
double site_sensor_scale(point_id point);

/* The caller frees the text. */
char *site_plant_file(const struct site *site);

static inline bool terminal_is_output(const struct terminal *terminal)
{
    return point_in(terminal->point, POINT_O, BINARY_OUTPUTS) || point_in(terminal->point, POINT_DA, ANALOG_OUTPUTS);
}
