/* A cascade: several sources on one header, started in turn. Its members are in loop->members. */
#pragma once

#include "loops/demand.h"
#include "loops/interlocks.h"

enum {
    CASCADES = 2,
    POINT_CASCADE_ON = POINT_AT_SLOT(3620),
    POINT_CASCADE_AIM = POINT_CASCADE_ON + CASCADES,
    POINT_CASCADE_STAGES = POINT_CASCADE_AIM + CASCADES,
    POINT_CASCADE_POWER = POINT_CASCADE_STAGES + CASCADES,
    POINT_CASCADE_STOP = POINT_CASCADE_POWER + CASCADES,
    POINT_CASCADE_NO_SOURCE = POINT_CASCADE_STOP + CASCADES,
    POINT_CASCADE_CALL = POINT_CASCADE_NO_SOURCE + CASCADES, /* by place, then cascade */
};

struct cascade_settings {
    const char *name;
    bool on;
    struct loop_members members, backups;
    bool is_backup[CASCADE_MEMBERS];
    point_id sensor, interlock[INTERLOCK_POINTS];
    double margin, min, max, hysteresis, band;
    double stage_up, stage_down; /* % */
    int64_t integral_time_ms, stage_up_delay_ms, stage_down_delay_ms, backup_delay_ms, rotation_ms;
};

extern const struct loop_kind cascade_kind;

/* NULL for a loop of another kind. */
static inline const struct cascade_settings *cascade_settings_of(const struct loop *loop)
{
    return loop->kind == &cascade_kind ? loop->settings : NULL;
}
