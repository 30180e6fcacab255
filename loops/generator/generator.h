/* What a boiler and a heat pump share: an enable relay with its times, a pump and a shut-off valve, the command of
 * power or setpoint, the watch for faults, and the hours and starts. */
#pragma once

#include "loops/demand.h"
#include "loops/interlocks.h"

struct generator_settings {
    const char *name;
    bool on;
    point_id enable;
    point_id modulation;      /* optional: % of its power */
    point_id setpoint_output; /* optional: the flow temperature that its own controller is to hold */
    double setpoint_scale[2]; /* °C at 0 and at 100 of that output; 0 and 100 give plain °C */
    point_id sensor;          /* its own flow; optional in a cascade or with `setpoint_output` */
    point_id fault, running, interlock[INTERLOCK_POINTS];
    point_id pump, valve;
    double power;                           /* kW of heat */
    double min_modulation, safe_modulation; /* % */
    double margin, min, max, hysteresis, band;
    double degree_minutes; /* of shortfall, at which it starts; NaN to go by `hysteresis` */
    int64_t integral_time_ms;
    int64_t min_on_ms, min_off_ms, pump_overrun_ms, prerun_ms, start_timeout_ms, retry_ms;
};

/* The keys whose defaults depend on the kind. `owner` has a struct generator_settings named `generator`. */
#define GENERATOR_LIMITS(owner, power_, max_, margin_, hysteresis_, min_on_, min_off_)                                 \
    SETTING("power", SETTING_NUMBERS, owner, generator.power, .fallback = (power_), .low = 1, .high = 100000,          \
            .unit = "kW"),                                                                                             \
        SETTING("hysteresis", SETTING_NUMBERS, owner, generator.hysteresis, .fallback = (hysteresis_), .low = 1,       \
                .high = 30, .unit = "K"),                                                                              \
        SETTING("max", SETTING_NUMBERS, owner, generator.max, .fallback = (max_), .low = 25, .high = 130,              \
                .unit = "°C"),                                                                                         \
        SETTING("margin", SETTING_NUMBERS, owner, generator.margin, .fallback = (margin_), .high = 30, .unit = "K"),   \
        SETTING("min_on", SETTING_DURATION, owner, generator.min_on_ms, .fallback = (min_on_), .high = 2 * HOUR_MS),   \
        SETTING("min_off", SETTING_DURATION, owner, generator.min_off_ms, .fallback = (min_off_), .high = 2 * HOUR_MS)

/* A kind's families begin with these, in this order and with no gap, so that one first point gives them all. */
enum generator_point {
    GENERATOR_ON,
    GENERATOR_AIM,
    GENERATOR_POWER,
    GENERATOR_READY,
    GENERATOR_HOURS,
    GENERATOR_STARTS,
    GENERATOR_FAULT,
    GENERATOR_NO_START,
    GENERATOR_POINTS,
};

#define GENERATOR_FAMILY(name, first, count, which, traits, ...)                                                       \
    {                                                                                                                  \
        name, (first) + (which) * (count), count, TRAIT_YIELDS_NAME | (traits), __VA_ARGS__                            \
    }
#define GENERATOR_FAMILIES(prefix, first, count, section)                                                              \
    GENERATOR_FAMILY(prefix "_ON", first, count, GENERATOR_ON, TRAITS_OF_SWITCH, "source on", NULL, 0, 1, 1, section,  \
                     "on"),                                                                                            \
        GENERATOR_FAMILY(prefix "_AIM", first, count, GENERATOR_AIM, 0, "wanted flow temperature", .unit = "°C"),      \
        GENERATOR_FAMILY(prefix "_POWER", first, count, GENERATOR_POWER, 0, "commanded power", .unit = "%"),           \
        GENERATOR_FAMILY(prefix "_READY", first, count, GENERATOR_READY, TRAIT_BINARY, .meaning = "able to heat"),     \
        GENERATOR_FAMILY(prefix "_HOURS", first, count, GENERATOR_HOURS, 0, "running time", .unit = "h"),              \
        GENERATOR_FAMILY(prefix "_STARTS", first, count, GENERATOR_STARTS, 0, .meaning = "number of starts"),          \
        GENERATOR_FAMILY(prefix "_FAULT", first, count, GENERATOR_FAULT, TRAIT_BINARY, .meaning = "reports a fault"),  \
        GENERATOR_FAMILY(prefix "_NO_START", first, count, GENERATOR_NO_START, TRAIT_BINARY,                           \
                         .meaning = "failed to start")

/* In order of rank. From GENERATOR_TOO_HOT on, it is ready. */
enum generator_mode {
    GENERATOR_STARTING,
    GENERATOR_INTERLOCKED,
    GENERATOR_SWITCHED_OFF,
    GENERATOR_FAULTY,
    GENERATOR_START_FAILED,
    GENERATOR_OUTPUT_LOST,
    GENERATOR_OFF_BY_HAND,
    GENERATOR_BLOCKED,
    GENERATOR_TOO_HOT,
    GENERATOR_NO_DEMAND,
    GENERATOR_WARM_ENOUGH,
    GENERATOR_PAUSING,
    GENERATOR_PRERUN,
    GENERATOR_RUNNING_ON,
    GENERATOR_HEATING,
};

struct generator {
    enum generator_mode mode;
    bool enabled;
    bool may_be_on; /* its relay was told to close, and its device has not since confirmed it open */
    bool calling;   /* its thermostat, or its cascade, wants heat */
    bool too_hot, by_itself;
    bool burning, has_burnt; /* now, and since it was enabled */
    bool start_failed;
    double aim;             /* °C; 0 for none */
    double power, integral; /* % */
    double shortfall;       /* in degree-minutes */
    double hours;
    int64_t starts;
    int64_t hold_left_ms; /* of the minimum on or off time */
    int64_t overrun_left_ms, retry_left_ms;
    int64_t flowing_ms, unlit_ms;
    struct alarm fault, no_start;
};

#define GENERATOR_RETAINED(owner)                                                                                      \
    RETAINED_TOTAL(owner, generator.hours, "hours", RETAINED_AS_NUMBER),                                               \
        RETAINED_TOTAL(owner, generator.starts, "starts", RETAINED_AS_COUNT),                                          \
        RETAINED_NUMBER(owner, generator.integral, "integral", 0, 100),                                                \
        RETAINED_NUMBER(owner, generator.shortfall, "shortfall", 0, 1e4),                                              \
        RETAINED_MOMENTARY(owner, generator.enabled, "enabled", RETAINED_AS_FLAG),                                     \
        RETAINED_MOMENTARY(owner, generator.calling, "calling", RETAINED_AS_FLAG),                                     \
        RETAINED_MOMENTARY(owner, generator.burning, "burning", RETAINED_AS_FLAG),                                     \
        RETAINED_FLAG(owner, generator.start_failed, "failed"),                                                        \
        RETAINED_MOMENTARY(owner, generator.hold_left_ms, "hold", RETAINED_AS_COUNT),                                  \
        RETAINED_MOMENTARY(owner, generator.overrun_left_ms, "overrun", RETAINED_AS_COUNT),                            \
        RETAINED_MOMENTARY(owner, generator.may_be_on, "may_be_on", RETAINED_AS_FLAG),                                 \
        RETAINED_COUNT(owner, generator.retry_left_ms, "retry")

#define GENERATOR_ALARMS(owner, first, count)                                                                          \
    {(first) + GENERATOR_FAULT * (count), offsetof(owner, generator.fault), .text = "the source reports a fault"},     \
    {                                                                                                                  \
        (first) + GENERATOR_NO_START *(count), offsetof(owner, generator.no_start),                                    \
            .text = "the source failed to start", .latching = true                                                     \
    }

/* What the kind asks for one scan. */
struct generator_request {
    double flow;    /* °C; 0 for none */
    bool blocked;   /* for a reason of the kind's own */
    bool circulate; /* the pump must run even so */
    bool by_itself; /* it holds `flow` by its own sensor, whatever power its cascade calls for */
};

static inline point_id generator_point(const struct loop *loop, enum generator_point which)
{
    return loop_point(loop, loop->kind->families[which].first);
}

/* The settings and the state of a kind begin with the generator's, so these find them through the loop. */

void generator_read(struct loop *loop, struct reader *reader, bool sound);
void generator_connect(struct loop *loop, struct reader *reader);
void generator_advise(const struct loop *loop, const struct document *document, const struct dictionary *dictionary,
                      struct problems *problems);

void generator_step(const struct loop *loop, struct generator *generator, const struct scan *scan,
                    const struct generator_request *request);

void generator_outputs_dropped(const struct loop *loop, void *state, const struct dictionary *dictionary);

/* Sets an output that makes heat, if there is one. An interlock outranks a person's hand. */
void generator_drive(const struct generator *generator, struct image *image, point_id output, double value);

/* Adds what it is doing and why, and returns the place under that. */
struct branch generator_explain_mode(const struct loop *loop, const struct generator *generator, bool decides,
                                     struct branch at);

/* Whether the point is one of the shared outputs or results. */
bool generator_owns(const struct loop *loop, point_id point);

struct loop_view generator_view(const struct loop *loop, const void *state, const struct image *image);
