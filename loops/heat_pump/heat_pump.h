/* A heat pump, with its electric backup and the utility's signals. */
#pragma once

#include "loops/generator/generator.h"

enum {
    HEAT_PUMPS = 4,
    POINT_HEAT_PUMP = POINT_AT_SLOT(3576),
    POINT_HEAT_PUMP_BACKUP_HOURS = POINT_HEAT_PUMP + GENERATOR_POINTS * HEAT_PUMPS,
    POINT_HEAT_PUMP_GRID = POINT_HEAT_PUMP_BACKUP_HOURS + HEAT_PUMPS,
};

struct heat_pump_settings {
    struct generator_settings generator;
    point_id outdoor;
    double outdoor_min; /* NaN for none */
    point_id backup;    /* the relay of an electric heater in its flow */
    double backup_power /* kW */, backup_below /* °C outdoors */;
    int64_t backup_delay_ms;
    point_id block, raise, force; /* what the utility or a gate asks for */
    double raise_by;
    int64_t longest_block_ms; /* 0 for no limit */
    point_id sg_ready[2];     /* relays to the heat pump's two contacts */
};

extern const struct loop_kind heat_pump_kind;

/* NULL for a loop of another kind. */
static inline const struct heat_pump_settings *heat_pump_settings_of(const struct loop *loop)
{
    return loop->kind == &heat_pump_kind ? loop->settings : NULL;
}
