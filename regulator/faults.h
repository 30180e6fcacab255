/* The state of the alarms that need no configuring. */
#pragma once

#include "core/process/alarm.h"
#include "io/field.h"

enum own_fault {
    FAULT_STORE,
    FAULT_PLANT_FILE, /* it is wrong, so a stored configuration runs */
    FAULT_DATABASE,   /* it was set aside; this stands until it is acknowledged */
    FAULT_SERVER,
    FAULT_BROKER,
    FAULT_LEFTOVERS, /* outputs that a reload has moved or removed are not yet safe */
    OWN_FAULTS
};

struct faults {
    struct alarm sensors[PHYSICAL_END];
    struct alarm devices[DEVICES];
    char device_text[DEVICES][160];
    struct alarm own[OWN_FAULTS];
    char own_text[OWN_FAULTS][160];
};
