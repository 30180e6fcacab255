/* A boiler of one stage, two stages or modulating power. */
#pragma once

#include "loops/generator/generator.h"

enum { BOILERS = 6, POINT_BOILER = POINT_AT_SLOT(3528) };

struct boiler_settings {
    struct generator_settings generator;
    point_id stage2;
    double stage1_power; /* % */
    int64_t stage2_delay_ms;
    point_id return_sensor;
    double return_min;     /* NaN for no return protection */
    point_id bypass_pump;  /* from the flow to the return */
    point_id return_valve; /* 100 % takes all of the return from the plant, 0 % all from the boiler's own flow */
};

extern const struct loop_kind boiler_kind;

/* NULL for a loop of another kind. */
static inline const struct boiler_settings *boiler_settings_of(const struct loop *loop)
{
    return loop->kind == &boiler_kind ? loop->settings : NULL;
}
