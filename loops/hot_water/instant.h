/* Water that a plate exchanger heats as it is drawn, with no tank. */
#pragma once

#include "loops/servo/fixed.h"

struct instant_settings {
    bool storage;                     /* false for an instantaneous loop */
    point_id flow_switch, flow_meter; /* of the water that is drawn; at most one of them */
};

/* Before fixed_read, since `storage` decides the defaults of the tuning. */
void instant_read(struct instant_settings *settings, struct reader *reader, struct section *section);
