#include "io/local/one_wire.h"

#include "comms/frame_finder.h"
#include "core/clock.h"
#include "core/number.h"
#include "core/process/image.h"
#include "core/text.h"

#include <string.h>

enum {
    SCRATCHPAD_SIZE = 9,
    CONFIGURATION = 4, /* FFh in a DS18S20, which has none */
    COUNT_REMAIN = 6,
    COUNT_AT_POWER_ON = 0x0C,
    POWER_ON = 85000,
    FAILED_CONVERSION = 127937, /* 07FFh */
    NEAR = 2000,
    /* A sensor that fails beside 85 °C must not be believed for ever. */
    NEAR_FOR_MS = 10 * MINUTE_MS,
};

static const char power_on_text[] = "85 °C is the sensor's power-on value; check its supply";

static double refuse(struct error *error, const char *cause)
{
    error_set(error, "%s", cause);
    return BAD;
}

static double take_measured(struct one_wire *sensor, double millidegrees, int64_t now_ms)
{
    sensor->near_85_until_ms = fabs(millidegrees - POWER_ON) <= NEAR ? now_ms + NEAR_FOR_MS : 0;
    return millidegrees;
}

bool one_wire_is_doubtful(double millidegrees)
{
    return millidegrees == POWER_ON || millidegrees == 0;
}

double one_wire_judge(struct one_wire *sensor, double millidegrees, int64_t now_ms, struct error *error)
{
    if (millidegrees == FAILED_CONVERSION)
        return refuse(error, "the conversion failed; check the sensor's supply");
    if (millidegrees != POWER_ON)
        return take_measured(sensor, millidegrees, now_ms);
    return now_ms < sensor->near_85_until_ms ? millidegrees : refuse(error, power_on_text);
}

/* The first line is "72 01 4b 46 7f ff 0e 10 57 : crc=57 YES". */
static bool read_scratchpad(char *text, const uint8_t **scratchpad)
{
    struct error ignored;
    size_t count;
    text[strcspn(text, ":")] = '\0';
    *scratchpad = (uint8_t *)text;
    return hex_parse(text, (uint8_t *)text, &count, &ignored) && count == SCRATCHPAD_SIZE;
}

double one_wire_parse(struct one_wire *sensor, char *text, int64_t now_ms, struct error *error)
{
    static const uint8_t zeros[SCRATCHPAD_SIZE];
    char *reading = strstr(text, " t=");
    const uint8_t *scratchpad;
    double value;
    if (!reading || !number_parse(text_trim(reading + 3), &value))
        return refuse(error, "it holds no sound number");
    if (!strstr(text, " YES"))
        return refuse(error, "the sensor's checksum is wrong");
    if (!read_scratchpad(text, &scratchpad))
        return one_wire_judge(sensor, value, now_ms, error);
    /* The checksum of zeros is zero, so the kernel passes them. */
    if (!memcmp(scratchpad, zeros, sizeof zeros))
        return refuse(error, "the sensor sent only zeros; check for a short or a missing pull-up");

    /* A genuine DS18B20 that has measured 85 °C has 10h there. A DS18S20 and many clones have 0Ch either way. */
    const bool converted = scratchpad[COUNT_REMAIN] != COUNT_AT_POWER_ON;
    sensor->marks_conversions |= converted && scratchpad[CONFIGURATION] != 0xFF;
    if (value == POWER_ON && converted)
        return take_measured(sensor, value, now_ms);
    if (value == POWER_ON && sensor->marks_conversions)
        return refuse(error, power_on_text);
    return one_wire_judge(sensor, value, now_ms, error);
}
