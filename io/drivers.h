/* The drivers that are not PROMOS boards. */
#pragma once

#include "io/driver.h"

extern const struct driver modbus_driver, gpio_driver, file_driver, mqtt_driver;
