/* Resistance thermometers. */
#pragma once

#include "core/base.h"

enum thermometer {
    THERMOMETER_NONE,
    THERMOMETER_PT100,
    THERMOMETER_PT1000,
    THERMOMETER_NI1000,
    THERMOMETER_NI1000_5000
};

extern const char *const thermometer_names[];

/* With none, both give their argument back. A resistance outside the standard's range is NaN: broken or shorted. */
double thermometer_ohms(enum thermometer kind, double celsius);
double thermometer_celsius(enum thermometer kind, double ohms);
