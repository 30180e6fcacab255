#include "db/history/readings.h"

#include <stdlib.h>
#include <string.h>

/* Nearly all are short integers, for which strtod is slow. */
static const char *parse_number(const char *text, double *value)
{
    const char *const digits = text + (*text == '-'), *end = digits;
    int64_t whole = 0;
    for (; *end >= '0' && *end <= '9' && end - digits < 18; end++)
        whole = 10 * whole + (*end - '0');
    if (end > digits && (*end == ',' || *end == ']')) {
        *value = (double)(digits > text ? -whole : whole) / STORED_PER_UNIT;
        return end;
    }
    *value = end > digits ? strtod(text, NULL) / STORED_PER_UNIT : (double)NAN;
    return end + strcspn(end, ",");
}

void readings_parse(const char *json, double *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        values[i] = (double)NAN;
        if (*json == (i ? ',' : '['))
            json = parse_number(json + 1, &values[i]);
    }
}
