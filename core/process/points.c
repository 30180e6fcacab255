#include "core/process/points.h"

#include "core/error.h"
#include "core/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { ROW = 8 };

#define ANY_NUMBER .low = -1e15, .high = 1e15

static const struct family own_families[] = {
    {"AD", POINT_AD, ANALOG_INPUTS, TRAITS_OF_CELL | TRAIT_INPUT, "analogue input", ANY_NUMBER},
    {"R", POINT_R, REGISTERS, TRAITS_OF_CELL | TRAIT_INPUT, "retained number", ANY_NUMBER},
    {"TUV_SPARE", POINT_SPARE, SPARE_CELLS, TRAITS_OF_CELL | TRAIT_INPUT | TRAIT_YIELDS_NAME, "spare cell", ANY_NUMBER},
    {"DA", POINT_DA, ANALOG_OUTPUTS, TRAIT_WRITABLE | TRAIT_OUTPUT, "analogue output", "%", .high = 100},
    {"c", POINT_C, COUNTERS, TRAITS_OF_CELL | TRAIT_INPUT, "counter", .high = 1e15},
    {"o", POINT_O, BINARY_OUTPUTS, TRAITS_OF_SWITCH | TRAIT_OUTPUT, "binary output", .high = 1},
    {"i", POINT_I, 255, TRAITS_OF_CELL | TRAIT_BINARY | TRAIT_INPUT, "binary input", .high = 1},
    {"B_CTC", POINT_B_CTC, BINARY_INPUTS, TRAITS_OF_CELL, "rising edges of an input", .high = 65535},
    {"TAUOUT", POINT_TAUOUT, BINARY_OUTPUTS, TRAIT_WRITABLE, "timer of an output, in half-seconds", .high = 255},
    {"L", POINT_L, GATES_IN_BANK, TRAIT_RETAINED, .meaning = "gate"},
    {"Y", POINT_Y, GATES_IN_BANK, TRAIT_RETAINED, .meaning = "gate"},
    {"N", POINT_N, GATES_IN_BANK, TRAIT_BINARY, "negation of an L gate", .initial = 1},
    {"Z", POINT_Z, GATES_IN_BANK, TRAIT_BINARY, "negation of a Y gate", .initial = 1},
    {"U", POINT_U, SCHEDULES, 0, .meaning = "schedule"},
    {"T", POINT_T, TABLES, 0, .meaning = "table"},
    {"K", POINT_K, CONSTANTS, TRAIT_WRITABLE, "operator's constant", ANY_NUMBER, .section = "K", .key = "value"},
    {"P", POINT_P, 96, TRAITS_OF_CELL | TRAIT_BINARY, "command from a dispatch centre", .high = 1},
    {"F", POINT_F, 255, TRAITS_OF_SWITCH | TRAIT_RETAINED, "function flag", .high = 1},
    {"TUP9_BYTES", POINT_TUP9_BYTES, 1, TRAITS_OF_CELL | TRAIT_YIELDS_NAME, "the three bytes last written at 9380h",
     .high = 0xFFFFFF},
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
    {"ADSM", POINT_ADSM, ANALOG_INPUTS, TRAITS_OF_PARAMETER, "an input's value at step 0", ANY_NUMBER, .section = "AD",
     .key = "low"},
    {"ADHM", POINT_ADHM, ANALOG_INPUTS, TRAITS_OF_PARAMETER, "an input's value at the last step", ANY_NUMBER,
     .initial = 100, .section = "AD", .key = "high"},
};

static const struct family gap = {.name = "", .meaning = ""};

/* Filled before main, and never changed after. */
static const struct family *family_of[POINT_COUNT], *families[POINT_COUNT];

static void add_family(const struct family *family)
{
    for (int point = family->first; point < family->first + family->count; point++) {
        if (point >= POINT_COUNT || family_of[point]) {
            complain("promos: the slots of %s are taken, or past the end of the map", family->name);
            abort();
        }
        family_of[point] = family;
    }
}

__attribute__((constructor)) static void gather_families(void)
{
    for (size_t i = 0; i < COUNT(own_families); i++)
        add_family(&own_families[i]);
    for (size_t kind = 0; loop_families(kind); kind++)
        for (const struct family *family = loop_families(kind); family->name; family++)
            add_family(family);
    size_t count = 0;
    for (point_id point = 0; point < POINT_COUNT; point++) {
        if (!family_of[point])
            family_of[point] = &gap;
        else if (family_of[point]->first == point)
            families[count++] = family_of[point];
    }
}

const struct family *const *point_families(void)
{
    return families;
}

const struct family *point_family(point_id point)
{
    return point < POINT_COUNT ? family_of[point] : &gap;
}

struct label point_name(point_id point)
{
    const struct family *family = point_family(point);
    const int index = point - family->first;
    struct label label = {""};
    text_copy(label.text, sizeof label.text, family->name);
    if (family->traits & TRAIT_ROWS_OF_EIGHT)
        text_append(label.text, sizeof label.text, "%d%d", index / ROW + 1, index % ROW + 1);
    else if (family->count > 1)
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
    if (family->traits & TRAIT_ROWS_OF_EIGHT) {
        const int column = number % 10;
        number = column >= 1 && column <= ROW ? (number / 10 - 1) * ROW + column : 0;
    }
    return number >= 1 && number <= family->count ? point_at(family->first, number - 1) : POINT_NONE;
}

point_id point_by_name(const char *name)
{
    point_id point = POINT_NONE;
    for (size_t i = 0; families[i] && !point; i++)
        if (!strncasecmp(name, families[i]->name, strlen(families[i]->name)))
            point = member(families[i], name + strlen(families[i]->name));
    return point;
}

struct label point_key_section(point_id point)
{
    const struct family *family = point_family(point);
    struct label title = {""};
    if (!family->key)
        return title;
    text_copy(title.text, sizeof title.text, family->section);
    /* A loop's section has a number even where its kind allows only one. */
    if (!text_is(family->section, "station"))
        text_append(title.text, sizeof title.text, "%d", point - family->first + 1);
    return title;
}

point_id point_by_key(const char *title, const char *key)
{
    point_id point = POINT_NONE;
    for (size_t i = 0; families[i] && !point; i++) {
        const struct family *family = families[i];
        if (!family->key || !text_is(key, family->key) ||
            strncasecmp(title, family->section, strlen(family->section)) != 0)
            continue;
        if (family->count > 1)
            point = member(family, title + strlen(family->section));
        else if (text_is(title, point_key_section(family->first).text))
            point = family->first;
    }
    return point;
}
