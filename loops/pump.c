#include "loops/pump.h"

void pump_drive(struct image *image, point_id pump, bool on)
{
    if (pump)
        *image_automatic(image, pump) = on;
    if (pump_is_twin(pump))
        image->value[POINT_PUMPS_LOCKED + pump - POINT_PUMPS] = 0;
}

void pump_lock_out(struct image *image, point_id pump)
{
    pump_drive(image, pump, false);
    if (pump)
        image->value[pump] = 0;
    if (pump_is_twin(pump))
        image->value[POINT_PUMPS_LOCKED + pump - POINT_PUMPS] = 1;
}

bool pump_is_lost(const struct image *image, point_id pump)
{
    if (pump_is_twin(pump))
        return is_on(image->value[POINT_PUMPS_FAILED + pump - POINT_PUMPS]);
    return image->delivery[pump].lost;
}

bool pump_is_running(const struct image *image, point_id pump)
{
    if (pump_is_twin(pump))
        return is_on(image->value[POINT_PUMPS_RUNNING + pump - POINT_PUMPS]);
    return pump && image_is_confirmed_on(image, pump);
}
