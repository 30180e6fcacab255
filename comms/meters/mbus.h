/* M-Bus telegrams (EN 13757-3), variable and fixed. */
#pragma once

#include "comms/ft12.h"
#include "comms/meters/mbus_telegram.h"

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
};

/* Bits of a telegram's status. */
enum { MBUS_POWER_LOW = 0x04, MBUS_PERMANENT_ERROR = 0x08, MBUS_TEMPORARY_ERROR = 0x10 };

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
