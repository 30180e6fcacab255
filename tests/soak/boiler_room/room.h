/* What the boiler room is made of, and what has been done to it.
 *
 *   boiler1, boiler2, boiler3, heatpump1 -> cascade1 -> ut1 to ut4, and the pump-charged tuv8
 *   heatpump2 -> buffer1 -> ut8 */
#pragma once

#include "tests/soak/boiler_room.h"
#include "tests/soak/invariants.h"
#include "tests/soak/judging.h"

#define AD(number) (POINT_AD + (number)-1)
#define DA(number) (POINT_DA + (number)-1)
#define CONTACT(number) (POINT_I + (number)-1)
#define RELAY(number) (POINT_O + (number)-1)

enum {
    HEADER_SENSOR = AD(31),
    BUFFER_TOP = AD(32),
    BUFFER_BOTTOM = AD(33),
    PRESSURE_SENSOR = AD(34),
    BOILER_ROOM_SENSORS = 9, /* from HEADER_SENSOR on */
    EMERGENCY = CONTACT(21),
    FLOW_SWITCH = CONTACT(22),
    TWINS_RUN = CONTACT(31),
    ROOM_CONTACTS = 11, /* from EMERGENCY on */
    FIRST_BURNER_RELAY = RELAY(42),
    FIRST_PUMP_RELAY = RELAY(49),
    MAKEUP_VALVE = RELAY(57),
};

enum {
    UNITS = 5,
    MEMBERS = 4,   /* the first units, which the cascade commands */
    TWIN_UNIT = 1, /* it has the twin pumps */
    CHARGED_TANK = HEATING_LOOPS + HOT_WATER_LOOPS - 1,
    HEADER_MAX = 82,
    MIN_ON_MS = 3 * MINUTE_MS,
    MIN_OFF_MS = 4 * MINUTE_MS,
    LONGEST_FILL_MS = 3 * MINUTE_MS,
    FLOW_DELAY_MS = 20 * SECOND_MS,
    FILTER_MS = 9 * SECOND_MS, /* 18 samples, in which the usual filter takes a step of 80 K to within 0.5 K */
};

static const double full_pressure = 1.5;

/* A boiler or a heat pump. */
struct unit {
    const char *title;
    const char *hours, *starts, *no_start; /* the names of its points */
    double max;
    point_id enable, second; /* stage 2, or the electric heater */
    point_id pumps[2], valve, sensor;
    point_id fault, flame, interlock, block;
    const char *keys; /* the rest of its section */
};

extern const struct unit units[UNITS];

/* The header or the buffer. */
struct vessel_place {
    const char *title;
    point_id sensor;
    int consumers[5], consumer_count; /* loops */
};

enum { HEADER, BUFFER, PLACES };

extern const struct vessel_place places[PLACES];

struct boiler_room {
    struct source *sources[UNITS], *vessels[PLACES];
    struct circuit_settings *makeup;
    const struct terminal *inputs; /* the sensors, then the contacts */
    int64_t broken_until_ms[UNITS];
    bool signals_fault[UNITS];
    int64_t closed_until_ms[ROOM_CONTACTS];
    int64_t false_until_ms[BOILER_ROOM_SENSORS];
    float false_value[BOILER_ROOM_SENSORS];
    int64_t leak_until_ms;
    struct unit_watches *unit_watches;
    struct water_watches *water_watches;
};

/* The invariants of boilers and heat pumps. */
struct unit_watches *units_watch(void);
void units_check(struct soak *soak);
void units_note_stored(struct soak *soak);
void units_note_end(struct soak *soak);
bool units_report(const struct soak *soak, cJSON *all);

/* Those of the make-up water, the twin pumps and the pump-charged tank. */
struct water_watches *water_watch(void);
void water_check(struct soak *soak);
void water_note_stored(struct soak *soak);
void water_note_end(struct soak *soak);
bool water_report(const struct soak *soak, cJSON *all);

static inline int place_of(int unit)
{
    return unit < MEMBERS ? HEADER : BUFFER;
}

static inline bool is_closed(const struct world *world, point_id contact)
{
    return contact && world->wires[contact] > 0;
}

static inline bool is_truthful(const struct world *world, point_id sensor)
{
    return world->now_ms >= world->boiler_room->false_until_ms[sensor - HEADER_SENSOR];
}

/* What the sensor tells its module. */
static inline double reading(const struct world *world, point_id sensor)
{
    return is_truthful(world, sensor) ? world->wires[sensor] : world->boiler_room->false_value[sensor - HEADER_SENSOR];
}

/* The controller runs, and has had time to reach the module. */
static inline bool is_reached(const struct soak *soak, enum module_id id)
{
    return soak->world.now_ms > invariants_module_due_ms(soak, id);
}

static inline bool is_in_run(const struct soak *soak)
{
    return soak->controller && soak->controller->state->settled && soak->controller->state->mode == MODE_RUN;
}

/* The stored values are in force. */
static inline bool is_taken_up(const struct soak *soak)
{
    return soak->world.now_ms > soak->storage.unreadable_until_ms + TAKE_UP_MS;
}

/* Times a condition. Returns whether it has held for longer than that. */
static inline bool has_lasted(int64_t *lasted_ms, bool condition, int64_t allowed_ms)
{
    *lasted_ms = condition ? *lasted_ms + SCAN_MS : 0;
    return *lasted_ms > allowed_ms;
}

/* A module that answers late makes every step of a reaction slower. */
int64_t reaction_ms(const struct soak *soak);
