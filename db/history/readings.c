#include "db/history/readings.h"

#include <stdlib.h>
#include <string.h>

enum { CODE_MASK = 0xFFFFFFF };

bool codes_put(uint8_t *codes, size_t place, double value)
{
    const int64_t code = fabs(value) < 1000 ? llround(value * STORED_PER_UNIT) + CODE_BIAS : 0;
    if (code <= 0 || code > CODE_MASK)
        return false;
    const uint32_t word = (uint32_t)code << (place % 2 ? 0 : 4);
    for (size_t i = 0; i < 4; i++)
        codes[place * 7 / 2 + i] |= (uint8_t)(word >> (24 - 8 * i));
    return true;
}

void codes_read(const uint8_t *codes, size_t size, size_t first, double *values, size_t count)
{
    for (size_t i = 0, place = first; i < count; i++, place++) {
        int32_t code = 0;
        if (first < size && codes_size(place + 1) <= size) {
            const uint8_t *at = codes + place * 7 / 2;
            const uint32_t word = (uint32_t)at[0] << 24 | (uint32_t)at[1] << 16 | (uint32_t)at[2] << 8 | at[3];
            code = (int32_t)(word >> (place % 2 ? 0 : 4) & CODE_MASK);
        }
        values[i] = code ? (code - CODE_BIAS) / STORED_PER_UNIT : (double)NAN;
    }
}

void readings_append(sqlite3_str *json, double value)
{
    if (fabs(value) < 1e12)
        sqlite3_str_appendf(json, "%lld", llround(value * STORED_PER_UNIT));
    else
        sqlite3_str_appendf(json, fabs(value) < 1e300 ? "%!.17g" : "null", value * STORED_PER_UNIT);
}

/* Nearly all are short integers, for which strtod is slow. */
static const char *parse_number(const char *text, double *value)
{
    const char *const digits = text + (*text == '-'), *end = digits;
    int64_t whole = 0;
    for (; *end >= '0' && *end <= '9' && end - digits < 18; end++)
        whole = 10 * whole + (*end - '0');
    if (end > digits && (*end == ',' || *end == ']' || *end == '}')) {
        *value = (double)(digits > text ? -whole : whole) / STORED_PER_UNIT;
        return end;
    }
    *value = end > digits ? strtod(text, NULL) / STORED_PER_UNIT : (double)NAN;
    return end + strcspn(end, ",");
}

static void parse_object(const char *json, double *values, size_t count)
{
    while (*json && json[1] == '"') {
        char *end;
        const unsigned long slot = strtoul(json + 2, &end, 10);
        if (slot >= count || strncmp(end, "\":", 2) != 0)
            return;
        json = parse_number(end + 2, &values[slot]);
    }
}

void readings_parse(const char *json, double *values, size_t count)
{
    if (*json == '{')
        parse_object(json, values, count);
    for (size_t i = 0; i < count && *json == (i ? ',' : '['); i++)
        json = parse_number(json + 1, &values[i]);
}
