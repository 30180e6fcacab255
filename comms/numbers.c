#include "comms/numbers.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *const format_names[] = {"int16", "uint16", "int32", "uint32", "float32", "float64",
                                    "int8",  "uint8",  "int64", "uint64", NULL};
const char *const order_names[] = {"abcd", "cdab", "badc", "dcba", NULL};

static const struct {
    size_t size;
    double low, high;
} formats[] = {{2, INT16_MIN, INT16_MAX},   {2, 0, UINT16_MAX},       {4, INT32_MIN, INT32_MAX}, {4, 0, UINT32_MAX},
               {4, -3.4e38, 3.4e38},        {8, -HUGE_VAL, HUGE_VAL}, {1, INT8_MIN, INT8_MAX},   {1, 0, UINT8_MAX},
               {8, -0x1p63, 0x1p63 - 1024}, {8, 0, 0x1p64 - 2048}}; /* the last doubles that fit */

size_t format_size(enum number_format format)
{
    return formats[format].size;
}

bool format_holds(enum number_format format, double value)
{
    return value > formats[format].low - 0.5 && value < formats[format].high + 0.5;
}

/* Where the byte of a rank stands, from the most significant. */
static size_t place(size_t rank, size_t size, enum byte_order order)
{
    if (size > 1 && (order == ORDER_CDAB || order == ORDER_DCBA))
        rank ^= size - 2;
    return size > 1 && (order == ORDER_BADC || order == ORDER_DCBA) ? rank ^ 1 : rank;
}

double number_decode(const uint8_t *bytes, enum number_format format, enum byte_order order)
{
    const size_t size = formats[format].size;
    uint64_t bits = 0;
    for (size_t rank = 0; rank < size; rank++)
        bits = bits << 8 | bytes[place(rank, size, order)];
    double value = (double)bits;
    if (format == FORMAT_FLOAT32) {
        float single;
        memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof single);
        value = single;
    } else if (format == FORMAT_FLOAT64) {
        memcpy(&value, &bits, sizeof value);
    } else if (format == FORMAT_INT64) {
        value = (double)(int64_t)bits;
    } else if (format != FORMAT_UINT64 && value > formats[format].high) {
        value -= ldexp(1, 8 * (int)size);
    }
    return isfinite(value) ? value : (double)NAN;
}

void number_encode(uint8_t *bytes, enum number_format format, enum byte_order order, double value)
{
    const size_t size = formats[format].size;
    uint64_t bits;
    value = isnan(value) ? (double)NAN : clamp(value, formats[format].low, formats[format].high);
    if (format == FORMAT_FLOAT32) {
        uint32_t single;
        memcpy(&single, &(float){(float)value}, sizeof single);
        bits = single;
    } else if (format == FORMAT_FLOAT64) {
        memcpy(&bits, &value, sizeof bits);
    } else if (format == FORMAT_UINT64 && !isnan(value)) {
        bits = (uint64_t)round(value);
    } else {
        bits = (uint64_t)llround(isnan(value) ? formats[format].low : value);
    }
    for (size_t rank = size; rank > 0; rank--, bits >>= 8)
        bytes[place(rank - 1, size, order)] = (uint8_t)bits;
}

double number_from_float(double value)
{
    char text[32];
    for (int digits = 6; digits <= 8 && isfinite(value); digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtof(text, NULL) == (float)value)
            return strtod(text, NULL);
    }
    return value;
}
