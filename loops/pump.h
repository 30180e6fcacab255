/* A pump, wherever a section names one: a relay, or the point `pumpsN` that calls a pair of twin pumps. */
#pragma once

#include "core/process/image.h"

enum {
    TWIN_PUMPS = 8,
    POINT_PUMPS = POINT_AT_SLOT(3680),
    POINT_PUMPS_LOCKED = POINT_AT_SLOT(3688),
    POINT_PUMPS_FAILED = POINT_AT_SLOT(3696),
    POINT_PUMPS_RUNNING = POINT_AT_SLOT(3992),
};

/* The key that names one is a POINT row with USE_DRIVE_PUMP. */
static inline bool pump_is_twin(point_id pump)
{
    return point_in(pump, POINT_PUMPS, TWIN_PUMPS);
}

/* Every scan calls one of these two. Both pass over POINT_NONE. A lock-out stops the pump whatever a hand says. */
void pump_drive(struct image *image, point_id pump, bool on);
void pump_lock_out(struct image *image, point_id pump);

/* Its device is silent; of twins, neither can run. */
bool pump_is_lost(const struct image *image, point_id pump);

/* As far as its device has confirmed. */
bool pump_is_running(const struct image *image, point_id pump);
