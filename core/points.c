#include "core/points.h"

#include "core/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    CELL = TRAIT_WRITABLE | TRAIT_RETAINED,
    SWITCH = TRAIT_WRITABLE | TRAIT_BINARY,
    WINDOWS = WINDOW_TYPES * HEATING_LOOPS,
};

#define ANY_NUMBER .low = -1e15, .high = 1e15

const struct family families[] = {
    {"AD", POINT_AD, ANALOG_INPUTS, CELL | TRAIT_INPUT, "analogue input", ANY_NUMBER},
    {"R", POINT_R, REGISTERS, CELL | TRAIT_INPUT, "retained number", ANY_NUMBER},
    {"DA", POINT_DA, ANALOG_OUTPUTS, TRAIT_WRITABLE | TRAIT_OUTPUT, "analogue output", "%", .high = 100},
    {"c", POINT_C, COUNTERS, CELL | TRAIT_INPUT, "counter", .high = 1e15},
    {"o", POINT_O, BINARY_OUTPUTS, SWITCH | TRAIT_OUTPUT, "binary output", .high = 1},
    {"i", POINT_I, 255, CELL | TRAIT_BINARY | TRAIT_INPUT, "binary input", .high = 1},
    {"B_CTC", POINT_B_CTC, BINARY_INPUTS, CELL, "rising edges of an input", .high = 65535},
    {"TAUOUT", POINT_TAUOUT, BINARY_OUTPUTS, TRAIT_WRITABLE, "timer of an output, in half-seconds", .high = 255},
    {"L", POINT_L, GATES_IN_BANK, TRAIT_RETAINED, .meaning = "gate"},
    {"Y", POINT_Y, GATES_IN_BANK, TRAIT_RETAINED, .meaning = "gate"},
    {"N", POINT_N, GATES_IN_BANK, TRAIT_BINARY, "negation of an L gate", .initial = 1},
    {"Z", POINT_Z, GATES_IN_BANK, TRAIT_BINARY, "negation of a Y gate", .initial = 1},
    {"U", POINT_U, SCHEDULES, 0, .meaning = "schedule"},
    {"T", POINT_T, TABLES, 0, .meaning = "table"},
    {"K", POINT_K, CONSTANTS, TRAIT_WRITABLE, "operator's constant", ANY_NUMBER, .section = "K", .key = "value"},
    {"P", POINT_P, 96, CELL | TRAIT_BINARY, "command from a dispatch centre", .high = 1},
    {"F", POINT_F, 255, SWITCH | TRAIT_RETAINED, "function flag", .high = 1},
    {"h", POINT_H, TWO_STATE_LOOPS, TRAIT_BINARY, .meaning = "two-state loop"},
    {"TVP", POINT_TVP, HEATING_LOOPS, 0, "wanted flow temperature", .unit = "°C"},
    {"UT_UTL", POINT_UT_UTL, HEATING_LOOPS, CELL, "setback of the flow from gates", "K", .low = -100, .high = 100},
    {"UTL_JE", POINT_UTL_JE, HEATING_LOOPS, TRAIT_BINARY, .meaning = "setback in force"},
    {"UT_ROOM", POINT_UT_ROOM, HEATING_LOOPS, TRAIT_WRITABLE, "wanted room temperature", "°C", 5, 35, 21, "ut", "room"},
    {"UT_ON", POINT_UT_ON, HEATING_LOOPS, SWITCH, "heating loop on", NULL, 0, 1, 1, "ut", "on"},
    {"UT_VALVE", POINT_UT_VALVE, HEATING_LOOPS, 0, "valve position", .unit = "%"},
    {"UT_SUN", POINT_UT_SUN, HEATING_LOOPS, 0, "sun's share of the design load", .unit = "%"},
    {"TUP", POINT_TUP, HOT_WATER_LOOPS + 1, TRAIT_WRITABLE, "TUV setpoint", "°C", 0, 150, 0, "tuv", "setpoint"},
    {"TUV_ON", POINT_TUV_ON, HOT_WATER_LOOPS, SWITCH, "TUV loop on", NULL, 0, 1, 1, "tuv", "on"},
    {"TUV_VALVE", POINT_TUV_VALVE, HOT_WATER_LOOPS, 0, "valve position", .unit = "%"},
    {"REDP", POINT_REDP, REDUCTION_LOOPS, TRAIT_WRITABLE, "RED setpoint", NULL, 0, 10000, 0, "red", "setpoint"},
    {"RED_ON", POINT_RED_ON, REDUCTION_LOOPS, SWITCH, "RED loop on", NULL, 0, 1, 1, "red", "on"},
    {"RED_VALVE", POINT_RED_VALVE, REDUCTION_LOOPS, 0, "valve position", .unit = "%"},
    {"TEKV", POINT_TEKV, FOUR_POINT_LOOPS, TRAIT_RETAINED, "four-point curve value", .unit = "°C"},
    {"VEKV", POINT_VEKV, FOUR_POINT_LOOPS, TRAIT_RETAINED, "ramped curve value", .unit = "°C"},
    {"POSKR", POINT_POSKR, FOUR_POINT_LOOPS, TRAIT_WRITABLE, "curve shift", "K", -100, 100, 0, "rs4b", "shift"},
    {"DTEKV", POINT_DTEKV, FOUR_POINT_LOOPS, TRAIT_WRITABLE, "curve ramp", "K/min", 0, 1000, 0, "rs4b", "ramp"},
    {"PL", POINT_PL, WINDOWS, TRAIT_WINDOW, .meaning = "relative window area"},
    {"TAL", POINT_TAL, WINDOWS, TRAIT_WINDOW, "left edge of a window's sector", .unit = "rad"},
    {"TAP", POINT_TAP, WINDOWS, TRAIT_WINDOW, "right edge of a window's sector", .unit = "rad"},
    {"REGTV", POINT_REGTV, 1, SWITCH, "all heating loops on", NULL, 0, 1, 1, "station", "heating"},
    {"REGTUV", POINT_REGTUV, 1, SWITCH, "all TUV loops on", NULL, 0, 1, 1, "station", "hot_water"},
    {"REGRED", POINT_REGRED, 1, SWITCH, "all RED loops on", NULL, 0, 1, 1, "station", "reduction"},
    {"SUN_AZ", POINT_SUN_AZ, 1, 0, "sun's azimuth", .unit = "°"},
    {"SUN_EL", POINT_SUN_EL, 1, 0, "sun's elevation", .unit = "°"},
    {"SEC_3BF", POINT_SECOND, 1, 0, .meaning = "second"},
    {"MIN_3BF", POINT_MINUTE, 1, 0, .meaning = "minute"},
    {"HOD_3BF", POINT_HOUR, 1, 0, .meaning = "hour"},
    {"DEN_3BF", POINT_DAY, 1, 0, .meaning = "day of the month"},
    {"DENT_3BF", POINT_WEEKDAY, 1, 0, .meaning = "day of the week, from Monday"},
    {"MES_3BF", POINT_MONTH, 1, 0, .meaning = "month"},
    {"ROK_3BF", POINT_YEAR, 1, 0, .meaning = "year"},
    {"SYS_FAULTS", POINT_FAULTS, 1, 0, .meaning = "faults of sensors, devices and the store"},
};

const size_t family_count = COUNT(families);

const struct family *point_family(point_id point)
{
    const struct family *family = families;
    while (family + 1 < families + family_count && family[1].first <= point)
        family++;
    return family;
}

struct label point_name(point_id point)
{
    const struct family *family = point_family(point);
    const int index = point - family->first;
    struct label label = {""};
    if (point)
        text_copy(label.text, sizeof label.text, family->name);
    if (family->traits & TRAIT_WINDOW)
        text_append(label.text, sizeof label.text, "%d%d", index / HEATING_LOOPS + 1, index % HEATING_LOOPS + 1);
    else if (point && family->count > 1)
        text_append(label.text, sizeof label.text, "%d", index + 1);
    return label;
}

static point_id member(const struct family *family, const char *digits)
{
    const size_t length = strlen(digits);
    if (family->count == 1)
        return length ? POINT_NONE : family->first;
    if (length > 3 || strspn(digits, "0123456789") != length)
        return POINT_NONE;
    int number = atoi(digits);
    if (family->traits & TRAIT_WINDOW) {
        const int zone = number % 10;
        number = zone >= 1 && zone <= HEATING_LOOPS ? (number / 10 - 1) * HEATING_LOOPS + zone : 0;
    }
    return number >= 1 && number <= family->count ? point_at(family->first, number - 1) : POINT_NONE;
}

point_id point_by_name(const char *name)
{
    point_id point = POINT_NONE;
    for (const struct family *family = families; family < families + family_count && !point; family++)
        if (!strncasecmp(name, family->name, strlen(family->name)))
            point = member(family, name + strlen(family->name));
    return point;
}

point_id point_by_key(const char *title, const char *key)
{
    point_id point = POINT_NONE;
    for (const struct family *family = families; family < families + family_count && !point; family++)
        if (family->key && text_is(key, family->key) && !strncasecmp(title, family->section, strlen(family->section)))
            point = member(family, title + strlen(family->section));
    return point;
}
