/* The I/O tables of a plant file: its devices, and how each physical point is served and conditioned. */
#pragma once

#include "comms/endpoint.h"
#include "comms/numbers.h"
#include "core/settings/settings.h"
#include "io/field.h"
#include "io/thermometer.h"

/* It starts a request; the next one has its result. */
#define REQUEST_FLAG(number) FLAG_POINT(15 + 2 * (number))

struct driver;

struct device {
    const char *name;
    struct section *section;
    const struct driver *driver;
    void *settings; /* the driver's own */
    struct endpoint link;
    int line; /* number of the first device on the same wire */
    int unit; /* its address on the line */
    int retries;
    int request; /* its number from 1, if flags start it */
    bool no_result;
    const char *to;
    point_id sources[SOURCES];
    int64_t period_ms, answer_time_ms;
    int64_t timeout_ms; /* of silence, before its points go bad */
    /* A board's terminals in a fixed order, POINT_NONE where masked; otherwise the points mapped to the device. */
    point_id points[PHYSICAL_END];
    int point_count;
    point_id outputs[BINARY_OUTPUTS + ANALOG_OUTPUTS]; /* those of its points */
    int output_count;
};

struct channel {
    int device; /* -1 while masked */
    bool masked;
    bool invert;
    bool elsewhere;   /* it names a device, so no board takes it */
    point_id partner; /* the other relay of a three-point valve */

    const char *device_name, *address;
    const char *field;      /* the member of a message that holds its value */
    const char *quantity;   /* that a request puts here */
    int area, index, width; /* in the device's own terms */
    int bit;                /* -1 for a whole number */
    enum number_format format;
    enum byte_order order;
    int coding; /* of values that mean a fault; the driver's own */
    double scale, offset;
    enum thermometer sensor;

    bool in_steps;    /* the samples are a 12-bit converter's */
    bool slow;        /* sampled so seldom that the step limit does not apply */
    double low, high; /* ADSM, ADHM */
    double correction;
    int filter;   /* AD_FLT */
    int max_step; /* MAXKRO */

    int wrap_bits;    /* of the hardware counter */
    int64_t clear_ms; /* KONCTC; 0 is never */
    point_id to;      /* CTCAD */
    double weight;
};

/* The original's three stations, which differ in their central board. */
enum layout { LAYOUT_RTM, LAYOUT_RT, LAYOUT_RT40 };

struct io_settings {
    enum layout layout;
    bool layout_stated;
    struct device devices[DEVICES];
    int device_count;
    struct channel channel[PHYSICAL_END];
    point_id inputs[PHYSICAL_END], outputs[PHYSICAL_END]; /* that a device serves */
    int input_count, output_count;
    point_id converted[COUNTERS]; /* counters with a `to` */
    int converted_count;
};
