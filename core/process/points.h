/* Every point of the controller: its number, its canonical name and what kind of value it holds. */
#pragma once

#include "core/number.h"

/* Numbers are private to one build. Whatever is stored or sent uses names. */
typedef uint16_t point_id;

enum {
    BINARY_INPUTS = 96, /* i97 and up are virtual */
    BINARY_OUTPUTS = 96,
    ANALOG_INPUTS = 64,
    ANALOG_OUTPUTS = 64,
    COUNTERS = 48,
    REGISTERS = 255,
    SPARE_CELLS = 16, /* the original's unused ninth TUV loop, where a meter's values may land */
    GATES_IN_BANK = 250,
    GATES = 2 * GATES_IN_BANK,
    SCHEDULES = 47,
    TABLES = 4,
    CONSTANTS = 40,
};

/* The first point of each family: AD3 is POINT_AD + 2. Points that a device can serve come first. */
enum {
    POINT_NONE,
    POINT_AD,
    POINT_R = POINT_AD + ANALOG_INPUTS,
    POINT_SPARE = POINT_R + REGISTERS,
    POINT_DA = POINT_SPARE + SPARE_CELLS,
    POINT_C = POINT_DA + ANALOG_OUTPUTS,
    POINT_O = POINT_C + COUNTERS,
    POINT_I = POINT_O + BINARY_OUTPUTS,
    PHYSICAL_END = POINT_I + BINARY_INPUTS,
    POINT_B_CTC = POINT_I + 255,
    POINT_TAUOUT = POINT_B_CTC + BINARY_INPUTS,
    POINT_L = POINT_TAUOUT + BINARY_OUTPUTS,
    POINT_Y = POINT_L + GATES_IN_BANK,
    POINT_N = POINT_Y + GATES_IN_BANK,
    POINT_Z = POINT_N + GATES_IN_BANK,
    POINT_U = POINT_Z + GATES_IN_BANK,
    POINT_T = POINT_U + SCHEDULES,
    POINT_K = POINT_T + TABLES,
    POINT_P = POINT_K + CONSTANTS,
    POINT_F = POINT_P + 96,
    POINT_SLOTTED = POINT_F + 255,
};

/* From there on, points lie as they do in the servers' maps, with gaps. Most of them belong to the kinds of loop. */
enum { FIRST_SLOT = 2900, MAP_SLOTS = 4500 };
#define POINT_AT_SLOT(slot) (POINT_SLOTTED + (slot)-FIRST_SLOT)

enum {
    POINT_TUP9 = POINT_AT_SLOT(3108), /* it shows the first spare cell, when a meter fills that */
    POINT_TUP9_BYTES,
    POINT_SUN_AZ = POINT_AT_SLOT(3410),
    POINT_SUN_EL,
    POINT_SECOND = POINT_AT_SLOT(3420),
    POINT_MINUTE,
    POINT_HOUR,
    POINT_DAY,
    POINT_WEEKDAY,
    POINT_MONTH,
    POINT_YEAR,
    POINT_FAULTS = POINT_AT_SLOT(3430),
    POINT_ADSM = POINT_AT_SLOT(3800),
    POINT_ADHM = POINT_AT_SLOT(3900),
    POINT_COUNT = POINT_AT_SLOT(MAP_SLOTS),
};

#define FLAG_POINT(number) ((point_id)(POINT_F + (number)-1))

enum trait {
    TRAIT_BINARY = 1 << 0,
    TRAIT_WRITABLE = 1 << 1, /* an input only while it is masked */
    TRAIT_RETAINED = 1 << 2, /* kept through a warm restart */
    TRAIT_INPUT = 1 << 3,    /* holds a measurement, or may, and so can be bad */
    TRAIT_OUTPUT = 1 << 4,
    TRAIT_ROWS_OF_EIGHT = 1 << 5, /* numbered 11 to 18, then 21 to 28 */
    TRAIT_NEEDS_LOOP = 1 << 6,    /* `check` warns where it is read and its loop is absent */
    TRAIT_TECHNICAL = 1 << 7,     /* a setting that is not the operator's */
    TRAIT_YIELDS_NAME = 1 << 8,   /* it is newer than some plant files, so an alias may take its name */
    TRAIT_CALLS_PUMPS = 1 << 12,  /* it may be named in place of a pump's relay */
    TRAITS_OF_PARAMETER = TRAIT_WRITABLE | TRAIT_TECHNICAL | TRAIT_YIELDS_NAME,
    TRAITS_OF_CELL = TRAIT_WRITABLE | TRAIT_RETAINED,
    TRAITS_OF_SWITCH = TRAIT_WRITABLE | TRAIT_BINARY,
};

struct family {
    const char *name;
    point_id first;
    int count;
    unsigned traits;
    const char *meaning;
    const char *unit;
    double low, high; /* of what may be written */
    double initial;
    /* Where the plant file sets the value, if it does: TUP2 is "setpoint" in [tuv2]. Families that share a key are the
     * places of a list, in the order of their slots. */
    const char *section, *key;
};

/* The families of the nth kind of loop, ending with a row that has no name; NULL past the last kind. The table of kinds
 * defines this, so that core need know none of them. */
const struct family *loop_families(size_t kind);

/* All families, in the order of their points. It ends with NULL. */
const struct family *const *point_families(void);

/* A point in a gap has a family with no name and no traits. */
const struct family *point_family(point_id point);
struct label point_name(point_id point);

/* Finds a canonical name in any letter case. Returns POINT_NONE for anything else. */
point_id point_by_name(const char *name);

/* The title of the section whose key sets a point: "tuv2" for TUP2. Empty where no key does. */
struct label point_key_section(point_id point);

/* The point whose value a key of the plant file sets: TUP2 for "setpoint" in [tuv2]. POINT_NONE for other keys.
 * For a list, it is that of the first place. */
point_id point_by_key(const char *title, const char *key);

static inline point_id point_at(int first, int index)
{
    return (point_id)(first + index);
}

static inline bool point_in(point_id point, int first, int count)
{
    return point >= first && point < first + count;
}

/* AD, R or a spare cell: a number that a device can measure. */
static inline bool point_is_analog(point_id point)
{
    return point >= POINT_AD && point < POINT_DA;
}

static inline bool point_has(point_id point, enum trait trait)
{
    return point && (point_family(point)->traits & trait);
}

struct point_set {
    uint8_t bits[(POINT_COUNT + 7) / 8];
};

static inline void point_set_add(struct point_set *set, point_id point)
{
    set->bits[point / 8] |= (uint8_t)(1u << point % 8);
}

static inline void point_set_remove(struct point_set *set, point_id point)
{
    set->bits[point / 8] &= (uint8_t) ~(1u << point % 8);
}

static inline bool point_set_has(const struct point_set *set, point_id point)
{
    return set->bits[point / 8] & 1u << point % 8;
}
