/* A reading keeps exactly one value, for longer than the sensor's own noise or the things around it allow. */
#include "ui/diagnosis/rule.h"

enum { LEAST_READINGS = 12, NOISY_READINGS = 24, NOISE_MEMORY = 200, UNHEARD_OF = 6, LEAP_AFTER_S = 6 * HOUR_S };
enum { ANSWER_SLOTS = 3 };                /* that the flow may take to follow the valve */
static const double noisy_share = 0.2;    /* of readings that turn back, as noise does and weather does not */
static const double jumping_share = 0.05; /* under it, the noise is smaller than the reading's step */
static const double coarse_step = 0.2;    /* K */
static const double resting_water = 30;   /* °C, under which it may stand at the room's temperature */

struct patience {
    int restless_hours; /* of a sensor that has never stood still for nearly so long */
    int noisy_hours, quiet_hours, coarse_hours;
    enum signal witness; /* must have moved meanwhile; the sensor itself for none */
    double moved;
    const char *missing;
};

static const struct patience patience[SIGNALS] = {
    [SIGNAL_FLOW] = {3, 2, 6, 8, SIGNAL_WANTED, 3, NO_FLOW},
    [SIGNAL_OUTDOOR] = {4, 6, 24, 30, SIGNAL_OUTDOOR, 0, NO_OUTDOOR},
    [SIGNAL_ROOM] = {6, 12, 48, 14 * 24, SIGNAL_OUTDOOR, 4, NO_ROOM},
    [SIGNAL_RETURN] = {4, 4, 12, 24, SIGNAL_FLOW, 4, NO_RETURN},
};

static const struct patience *patience_with(enum signal sensor)
{
    return &patience[signal_is_room_sensor(sensor) ? SIGNAL_ROOM : sensor];
}

struct still {
    double value;
    int64_t from_s, known_s;
    bool reported;
    int readings;
    double turning_before, jumping_before;
    struct range witness, valve, flow;
};

struct memory {
    struct still still;
    int seen, direction;
    double turning, jumping;          /* shares of the readings that turn back, and that do so by more than one step */
    double finest_step;               /* 0 until it has moved */
    int64_t first_s, longest_still_s; /* of the time in which it was sound */
};

static void widen(struct range *range, double value)
{
    *range = (struct range){fmin(range->low, value), fmax(range->high, value)};
}

static bool should_have_moved(const struct day *day, enum signal sensor, const struct still *still, bool noisy)
{
    const bool witnessed = still->witness.high - still->witness.low >= patience_with(sensor)->moved;
    if (sensor != SIGNAL_FLOW)
        return witnessed;
    if (!day->heating)
        return still->known_s >= (noisy ? 6 * HOUR_S : 2 * DAY_S);
    /* Water may rest at the room's temperature behind a shut valve, or at the supply's behind an open one. */
    if (still->valve.high - still->valve.low >= 10)
        return noisy || witnessed;
    if (still->value < resting_water && !(still->valve.high > 2))
        return noisy && still->known_s >= DAY_S;
    return witnessed && !(still->valve.low >= 95);
}

/* A reading in half degrees may flicker between two values on one day, and rightly keep one on the next. */
static bool is_coarse(const struct memory *memory)
{
    return memory->finest_step > 0 ? memory->finest_step > coarse_step : fmod(memory->still.value, 0.5) == 0;
}

static bool is_in_whole_degrees(const struct memory *memory)
{
    return memory->finest_step > 0 ? memory->finest_step > 0.9 : fmod(memory->still.value, 1) == 0;
}

static bool may_be_at_rest(const struct still *still, enum signal sensor)
{
    return (sensor == SIGNAL_FLOW || sensor == SIGNAL_RETURN) && still->value < resting_water;
}

static bool was_restless(const struct memory *memory, enum signal sensor)
{
    const struct still *still = &memory->still;
    if (may_be_at_rest(still, sensor) || (sensor != SIGNAL_OUTDOOR && is_coarse(memory)))
        return false;
    return still->turning_before > noisy_share && still->from_s - memory->first_s >= DAY_S &&
           still->known_s >= UNHEARD_OF * memory->longest_still_s;
}

/* Control can hold a reading with little noise on one value: a room for a day, a flow while its valve need not move. */
static bool may_be_held(const struct day *day, enum signal sensor, const struct still *still)
{
    if (still->jumping_before >= jumping_share)
        return false;
    if (signal_is_room_sensor(sensor))
        return still->known_s < DAY_S;
    return sensor == SIGNAL_FLOW && day->heating && still->valve.low > 2 && still->valve.high - still->valve.low < 3;
}

static bool is_frozen(const struct day *day, enum signal sensor, const struct memory *memory)
{
    const struct still *still = &memory->still;
    const struct patience *wait = patience_with(sensor);
    const int64_t hours = still->known_s / HOUR_S;
    if (still->readings < LEAST_READINGS || may_be_held(day, sensor, still))
        return false;
    if (hours >= wait->restless_hours && was_restless(memory, sensor))
        return true;
    if (signal_is_room_sensor(sensor) && is_in_whole_degrees(memory) && hours < 2 * wait->coarse_hours)
        return false;
    if (is_coarse(memory))
        return hours >= wait->coarse_hours && should_have_moved(day, sensor, still, false);
    /* Fog may hold the outdoor temperature, but not that of hot water as well. */
    if (sensor == SIGNAL_OUTDOOR && hours >= wait->quiet_hours / 2 && still->flow.low >= resting_water &&
        still->flow.high - still->flow.low < 1e-6)
        return true;
    const bool noisy = still->turning_before > noisy_share && still->readings >= NOISY_READINGS;
    return hours >= (noisy ? wait->noisy_hours : wait->quiet_hours) && should_have_moved(day, sensor, still, noisy);
}

/* A frozen reading leaps when it comes back to life, as no slow temperature does after a calm. */
static bool ends_in_leap(const struct memory *memory, const struct stretch *item)
{
    const struct still *still = &memory->still;
    if (still->readings < LEAST_READINGS || still->known_s < LEAP_AFTER_S || still->from_s - memory->first_s < DAY_S)
        return false;
    return item->from_s - still->from_s <= still->known_s + SLOT_S && still->known_s >= 3 * memory->longest_still_s &&
           fabs(item->value - still->value) >= fmax(1, 3 * memory->finest_step);
}

static void learn_from_change(struct memory *memory, const struct stretch *item)
{
    const double step = fabs(item->value - memory->still.value);
    if (!memory->seen)
        memory->first_s = item->from_s;
    else if (step > 0 && (step < memory->finest_step || memory->finest_step <= 0))
        memory->finest_step = step;
    if (!memory->still.reported && memory->still.known_s > memory->longest_still_s)
        memory->longest_still_s = memory->still.known_s;
}

/* Returns whether the reading has changed. */
static bool follow(struct memory *memory, const struct stretch *item)
{
    const bool ranges = item->high > item->low;
    const int direction = (item->value > memory->still.value) - (item->value < memory->still.value);
    const bool changed = ranges || direction || !memory->seen;
    if (changed)
        learn_from_change(memory, item);
    const bool turns = direction * memory->direction < 0;
    const bool jumps = turns && fabs(item->value - memory->still.value) > 1.5 * memory->finest_step;
    memory->seen += memory->seen < NOISE_MEMORY;
    memory->turning += ((ranges || turns) - memory->turning) / memory->seen;
    memory->jumping += ((ranges || jumps) - memory->jumping) / memory->seen;
    memory->direction = direction ? direction : memory->direction;
    if (changed)
        memory->still = (struct still){.value = item->value,
                                       .from_s = item->from_s,
                                       .turning_before = memory->seen >= NOISY_READINGS ? memory->turning : 0,
                                       .jumping_before = memory->jumping,
                                       .witness = {BAD, BAD},
                                       .valve = {BAD, BAD},
                                       .flow = {BAD, BAD}};
    return changed;
}

static void report(struct watch *watch, struct still *still, int64_t until_s)
{
    watch_faulty(watch, still->from_s, until_s, (struct evidence){.figure = {still->value}});
    still->reported = true;
}

static const char *judge(const struct day *day, struct watch *watch, void *state)
{
    const enum signal sensor = watch_rule(watch)->sensor;
    const struct trace *trace = &day->trace[sensor];
    struct memory *memory = state;
    struct still *still = &memory->still;
    for (size_t i = 0; i < trace->count; i++) {
        const struct stretch *item = &trace->items[i];
        if (item->from_s < day->first_s || is_bad(item->value))
            continue;
        if (!may_be_at_rest(still, sensor) && ends_in_leap(memory, item))
            report(watch, still, item->from_s);
        /* Another value is another finding. */
        if (follow(memory, item))
            watch_sound(watch, SLOT_S);
        const struct slot *slot = &day->slot[(item->from_s - day->from_s) / SLOT_S];
        widen(&still->witness, slot->value[patience_with(sensor)->witness]);
        if (still->known_s >= ANSWER_SLOTS * SLOT_S)
            widen(&still->valve, slot[-ANSWER_SLOTS].value[SIGNAL_VALVE]);
        widen(&still->flow, slot->value[SIGNAL_FLOW]);
        still->known_s += item->until_s - item->from_s;
        still->readings++;
        if (is_frozen(day, sensor, memory))
            report(watch, still, item->until_s);
    }
    return day->point[sensor] ? patience_with(sensor)->missing : NULL;
}

#define FROZEN_RULE(sensor_, subjects_, weight_, explains_, no_subject_)                                               \
    {                                                                                                                  \
        .kind = "sensor_frozen", .subjects = (subjects_), .sensor = (sensor_), .weight = (weight_),                    \
        .cleared_s = SLOT_S, .text = "{word}: the sensor {point} is frozen at {n1} °C", .figures = {"value"},          \
        .cause = TRANSLATABLE("the sensor, its converter or its link repeats an old value"),                           \
        .check = TRANSLATABLE("warm the sensor and watch its reading; check its battery or link"),                     \
        .looks_like = TRANSLATABLE("a logger that repeats the last value while its link is down"),                     \
        .explains = (explains_), .memory_size = sizeof(struct memory), .judge = judge, .no_subject = (no_subject_),    \
        .scope = (sensor_) == SIGNAL_FLOW ? SCOPE_ANY_SENSOR : SCOPE_SUBJECTS,                                         \
    }

const struct rule frozen_flow_rule = FROZEN_RULE(
    SIGNAL_FLOW, SUBJECTS_HEATING | SUBJECT_TANK | SUBJECT_INSTANT, 9,
    "valve_stuck valve_leaks short_of_heat poor_cooling curve_too_high heating_in_warm_weather legionella_missed",
    NO_HEATING_LOOP);
const struct rule frozen_outdoor_rule =
    FROZEN_RULE(SIGNAL_OUTDOOR, SUBJECTS_HEATING, 7, "curve_too_high heating_in_warm_weather", NULL);
#define FROZEN_ROOM_RULE(index) FROZEN_RULE(SIGNAL_ROOM_SENSOR + (index), SUBJECTS_HEATING, 5, "curve_too_high", NULL)
const struct rule frozen_room_rules[ROOM_SENSORS] = {FROZEN_ROOM_RULE(0), FROZEN_ROOM_RULE(1), FROZEN_ROOM_RULE(2),
                                                     FROZEN_ROOM_RULE(3), FROZEN_ROOM_RULE(4), FROZEN_ROOM_RULE(5)};
const struct rule frozen_return_rule = FROZEN_RULE(SIGNAL_RETURN, SUBJECTS_HEATING, 3, "poor_cooling", NULL);
