/* A decoded M-Bus telegram. */
#pragma once

#include "core/error.h"

enum { MBUS_RECORDS = 128 };

enum mbus_quantity {
    MBUS_OTHER,
    MBUS_ENERGY,
    MBUS_VOLUME,
    MBUS_POWER,
    MBUS_FLOW,
    MBUS_FLOW_TEMPERATURE,
    MBUS_RETURN_TEMPERATURE,
    MBUS_DIFFERENCE,
    MBUS_EXTERNAL_TEMPERATURE,
    MBUS_PRESSURE,
    MBUS_MASS,
    MBUS_MASS_FLOW,
    MBUS_ON_TIME,
    MBUS_OPERATING_TIME,
    MBUS_DATE,
    MBUS_FABRICATION,
    MBUS_ERROR_FLAGS,
    MBUS_QUANTITIES
};

enum mbus_function { MBUS_INSTANT, MBUS_MAXIMUM, MBUS_MINIMUM, MBUS_DURING_ERROR };

extern const char *const mbus_quantity_names[], *const mbus_units[], *const mbus_function_names[];

struct mbus_record {
    enum mbus_quantity quantity;
    enum mbus_function function;
    int64_t storage;
    int tariff, subunit;
    bool qualified; /* an extension makes it something else: a limit, a cooling total, a value per pulse */
    double value;   /* in mbus_units; NaN for an error value */
    char text[40];  /* a date or a string */
};

struct mbus_telegram {
    int address, version, medium, status;
    uint32_t id; /* BCD */
    char maker[4];
    bool more;       /* records follow in another telegram */
    bool maker_data; /* its records end in bytes of the maker's own */
    bool high_first; /* mode 2 */
    bool encrypted;  /* so only its header was read */
    int count;
    struct mbus_record records[MBUS_RECORDS];
};
