/* Devices that are read on request: when a flag asks, or a period has passed. Their values land in a row of points. */
#pragma once

#include "comms/meters/mbus.h"
#include "comms/meters/text.h"
#include "io/driver.h"

#define REQUEST_DRIVER                                                                                                 \
    .on_request = true, .repeats = true,                                                                               \
    .transports = OVER(TRANSPORT_EMULATED) | OVER(TRANSPORT_TCP) | OVER(TRANSPORT_SERIAL)

extern const struct driver station_driver, mbus_driver, cf50_driver, svm840_driver, hw3dp_driver, hd3dp_driver,
    mt200_driver, tonava_driver, multical2_driver, multical2x_driver, multical3_driver;

/* The name of the driver that has the original's protocol code, such as 0A; any other word is given back. */
const char *request_driver_name(const char *word);

/* Gives the device the next point of the row that its `to` key begins. */
void request_claim(struct io_settings *io, struct device *device, struct reader *reader, const char *name,
                   const char *unit);

/* Hands in a value for each of its points. */
void request_put(struct poll *poll, const double *values);

struct text_meter_settings {
    const char *values;
    int chosen[METER_VALUES]; /* for each point, its place among the meter's values */
};

struct mbus_choice {
    enum { CHOICE_RECORD, CHOICE_ADDRESS, CHOICE_ID, CHOICE_ERROR_TIME } kind;
    struct mbus_record like;
    double divisor; /* from the record's unit to the point's */
};

struct mbus_settings {
    const char *values, *secondary;
    uint32_t id;
    struct mbus_choice chosen[METER_VALUES];
};
