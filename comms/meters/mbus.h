/* M-Bus telegrams (EN 13757-3), variable and fixed. */
#pragma once

#include "comms/ft12.h"
#include "core/error.h"

enum {
    MBUS_SHORT_BODY = 2,
    MBUS_RESET = 0x40,   /* SND_NKE */
    MBUS_SEND = 0x53,    /* SND_UD */
    MBUS_REQUEST = 0x5B, /* REQ_UD2 */
    MBUS_COUNT_BIT = 0x20,
    MBUS_RESPONSE = 0x08,
    MBUS_SELECT = 0x52,
    MBUS_VARIABLE = 0x72,
    MBUS_HIGH_FIRST = 0x04, /* the mode bit of a CI field */
    MBUS_LAST_PRIMARY = 250,
    MBUS_SELECTED = 253,
    MBUS_ANYONE = 254,
    MBUS_RECORDS = 128,
};

/* Bits of a telegram's status. */
enum { MBUS_POWER_LOW = 0x04, MBUS_PERMANENT_ERROR = 0x08, MBUS_TEMPORARY_ERROR = 0x10 };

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

frame_measure mbus_measure;

/* `frame` is a sound one. */
bool mbus_decode(const struct frame *frame, struct mbus_telegram *telegram, struct error *error);

/* What is unusual about a telegram, in a few words; "" for nothing. */
void mbus_describe(const struct mbus_telegram *telegram, char *text, size_t size);

/* The first plain record of that quantity, function, storage, tariff and subunit; or NULL. */
const struct mbus_record *mbus_find(const struct mbus_telegram *telegram, const struct mbus_record *like);

/* Gives a record its quantity and scales its value, by its VIF and `count` - 1 VIFEs. */
void mbus_interpret(struct mbus_record *record, const uint8_t *codes, size_t count);

/* The same, by the unit code of a fixed telegram. */
void mbus_interpret_fixed(struct mbus_record *record, unsigned code);

/* NaN if a digit is none. F in the highest place is a minus. */
double mbus_bcd(const uint8_t *bytes, size_t size);
