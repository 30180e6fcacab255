/* The table of drivers, and those of them that have no header of their own. */
#pragma once

#include "io/driver.h"

extern const struct driver modbus_driver, gpio_driver, file_driver, mqtt_driver;

/* Returns NULL, and says which drivers there are, for an unknown name. `on_request` narrows that list. */
const struct driver *driver_find(const char *name, bool on_request, struct error *error);
