/* A reading keeps exactly one value, for longer than the sensor's own noise or the things around it allow. */
#include "ui/diagnosis/rule.h"

enum { LEAST_READINGS = 12, NOISY_READINGS = 24, NOISE_MEMORY = 200 };
static const double noisy_share = 0.2; /* of readings that turn back, as noise does and weather does not */

struct patience {
    int noisy_hours, quiet_hours;
    enum signal witness; /* must have moved meanwhile; the sensor itself for none */
    double moved;
    const char *missing;
};

static const struct patience patience[SIGNALS] = {
    [SIGNAL_FLOW] = {2, 6, SIGNAL_WANTED, 3, NO_FLOW},
    [SIGNAL_OUTDOOR] = {6, 18, SIGNAL_OUTDOOR, 0, NO_OUTDOOR},
    [SIGNAL_ROOM] = {12, 48, SIGNAL_OUTDOOR, 4, NO_ROOM},
    [SIGNAL_RETURN] = {4, 12, SIGNAL_FLOW, 4, NO_RETURN},
};

struct still {
    double value;
    int64_t from_s, known_s, reported_s;
    int readings;
    double turning_before;
    struct range witness, valve;
};

struct memory {
    struct still still;
    int seen, direction;
    double turning;
};

static void widen(struct range *range, double value)
{
    *range = (struct range){fmin(range->low, value), fmax(range->high, value)};
}

static bool should_have_moved(const struct day *day, enum signal sensor, const struct still *still, bool noisy)
{
    const bool witnessed = still->witness.high - still->witness.low >= patience[sensor].moved;
    if (sensor != SIGNAL_FLOW)
        return witnessed;
    if (!day->heating)
        return still->known_s >= (noisy ? 6 * HOUR_S : 2 * DAY_S);
    /* Water may rest at the room's temperature behind a shut valve, or at the supply's behind an open one. */
    if (still->valve.high - still->valve.low >= 10)
        return noisy || witnessed;
    if (still->value < 30 && !(still->valve.high > 2))
        return noisy && still->known_s >= DAY_S;
    return witnessed && (noisy || !(still->valve.low >= 95));
}

static bool is_frozen(const struct day *day, enum signal sensor, const struct still *still)
{
    const bool noisy = still->turning_before > noisy_share && still->readings >= NOISY_READINGS;
    const int64_t hours = noisy ? patience[sensor].noisy_hours : patience[sensor].quiet_hours;
    return still->readings >= LEAST_READINGS && still->known_s >= hours * HOUR_S &&
           should_have_moved(day, sensor, still, noisy);
}

/* Returns whether the reading has changed. */
static bool follow(struct memory *memory, const struct stretch *item)
{
    const bool ranges = item->high > item->low;
    const int direction = (item->value > memory->still.value) - (item->value < memory->still.value);
    const bool changed = ranges || direction || !memory->seen;
    memory->seen += memory->seen < NOISE_MEMORY;
    memory->turning += ((ranges || direction * memory->direction < 0) - memory->turning) / memory->seen;
    memory->direction = direction ? direction : memory->direction;
    if (changed)
        memory->still = (struct still){.value = item->value,
                                       .from_s = item->from_s,
                                       .turning_before = memory->seen >= NOISY_READINGS ? memory->turning : 0,
                                       .witness = {BAD, BAD},
                                       .valve = {BAD, BAD}};
    return changed;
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
        if (follow(memory, item))
            watch_sound(watch, item->until_s - item->from_s);
        const struct slot *slot = &day->slot[(item->from_s - day->from_s) / SLOT_S];
        widen(&still->witness, slot->value[patience[sensor].witness]);
        widen(&still->valve, slot->value[SIGNAL_VALVE]);
        still->known_s += item->until_s - item->from_s;
        still->readings++;
        if (item->until_s <= still->reported_s || !is_frozen(day, sensor, still))
            continue;
        watch_faulty(watch, still->reported_s ? still->reported_s : still->from_s, item->until_s,
                     (struct evidence){.figure = {still->value}});
        still->reported_s = item->until_s;
    }
    return day->point[sensor] ? patience[sensor].missing : NULL;
}

#define FROZEN_RULE(sensor_, subjects_, weight_, explains_, no_subject_)                                               \
    {                                                                                                                  \
        .kind = "sensor_frozen", .subjects = (subjects_), .sensor = (sensor_), .weight = (weight_),                    \
        .cleared_s = DAY_S / 2, .text = "{word}: the sensor {point} is frozen at {n1} °C", .figures = {"value"},       \
        .cause = TRANSLATABLE("the sensor, its converter or its link repeats an old value"),                           \
        .check = TRANSLATABLE("warm the sensor and watch its reading; check its battery or link"),                     \
        .looks_like = TRANSLATABLE("a logger that repeats the last value while its link is down"),                     \
        .explains = (explains_), .memory_size = sizeof(struct memory), .judge = judge, .no_subject = (no_subject_),    \
    }

const struct rule frozen_flow_rule = FROZEN_RULE(
    SIGNAL_FLOW, SUBJECTS_HEATING | SUBJECT_TANK | SUBJECT_INSTANT, 9,
    "valve_stuck valve_leaks short_of_heat poor_cooling curve_too_high heating_in_warm_weather legionella_missed",
    NO_HEATING_LOOP);
const struct rule frozen_outdoor_rule =
    FROZEN_RULE(SIGNAL_OUTDOOR, SUBJECTS_HEATING, 7, "curve_too_high heating_in_warm_weather", NULL);
const struct rule frozen_room_rule = FROZEN_RULE(SIGNAL_ROOM, SUBJECTS_HEATING, 5, "curve_too_high", NULL);
const struct rule frozen_return_rule = FROZEN_RULE(SIGNAL_RETURN, SUBJECTS_HEATING, 3, "poor_cooling", NULL);
