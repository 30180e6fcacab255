/* Numbers as bytes on a wire. */
#pragma once

#include "core/base.h"

enum number_format {
    FORMAT_INT16,
    FORMAT_UINT16,
    FORMAT_INT32,
    FORMAT_UINT32,
    FORMAT_FLOAT32,
    FORMAT_FLOAT64,
    FORMAT_INT8,
    FORMAT_UINT8,
    FORMAT_INT64,
    FORMAT_UINT64,
};

/* a is the most significant byte. */
enum byte_order { ORDER_ABCD, ORDER_CDAB, ORDER_BADC, ORDER_DCBA };

extern const char *const format_names[], *const order_names[];

size_t format_size(enum number_format format);

/* Whether the value, once rounded, is within its range. */
bool format_holds(enum number_format format, double value);

/* What is not finite comes back as NaN. */
double number_decode(const uint8_t *bytes, enum number_format format, enum byte_order order);

/* An integer is rounded and held within its range; NaN becomes its lowest value. */
void number_encode(uint8_t *bytes, enum number_format format, enum byte_order order, double value);

/* The shortest decimal that gives the same float32: 21.3, not 21.299999. */
double number_from_float(double value);
