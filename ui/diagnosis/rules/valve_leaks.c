/* Water behind a shut valve must cool towards the room. Here it stays hot. */
#include "loops/collector/collector.h"
#include "ui/diagnosis/rule.h"

enum { SETTLING_SLOTS = 18, LONG_SHUT_SLOTS = 3 * HOUR_SLOTS, STANDING_SLOTS = 8 * HOUR_SLOTS };
static const double least_lift = 7;         /* K over the room */
static const double slowest_cooling = 0.08; /* of that lift in an hour; cast-iron radiators lose 0.3 */
static const double least_excess = 2.5;     /* K over what is wanted */
static const double plain_lift = 15;        /* K, which no stray heat explains */

static bool is_shut(const struct slot *slot)
{
    return valve_is_shut(slot) && !is_bad(slot->value[SIGNAL_FLOW]);
}

static bool is_shut_and_pumped(const struct slot *slot)
{
    return is_shut(slot) && !pump_stands(slot);
}

/* A large valve holds the flow at its aim with next to no opening, and an estimated position drifts. */
static bool is_held_by_control(const struct slot *slot, double lift)
{
    const double excess = flow_excess(slot);
    if (slot->wanted_inferred && slot->value[SIGNAL_VALVE] > 0.5)
        return true;
    if (slot->wanted_inferred && slot->valve_inferred)
        return excess < 3 * least_excess;
    if (!valve_is_quite_shut(slot) && fabs(excess) < least_excess)
        return true;
    if (!slot->wanted_inferred && (slot->value[SIGNAL_VALVE] > 0 || slot->valve_inferred))
        return excess < least_excess;
    if (slot->wanted_inferred && lift >= plain_lift)
        return false;
    return fabs(excess) < least_excess;
}

/* Water that stands takes longer to cool. */
static bool has_settled(const struct day *day, const struct slot *slot, bool zone)
{
    if (slots_all(slot, SETTLING_SLOTS, is_shut_and_pumped))
        return true;
    const bool hot = slot->value[SIGNAL_FLOW] - day_room(day, slot) >= plain_lift;
    return zone && hot && slots_all(slot, STANDING_SLOTS, is_shut);
}

static double hour_rise(const struct day *day, int i)
{
    return day_spread(day, SIGNAL_FLOW, i - 2, i + 1).mean -
           day_spread(day, SIGNAL_FLOW, i - 2 - HOUR_SLOTS, i + 1 - HOUR_SLOTS).mean;
}

static bool zone_stays_hot(const struct day *day, int i)
{
    const struct slot *slot = &day->slot[i];
    const double flow = slot->value[SIGNAL_FLOW];
    const double lift = flow - fmax(day_room(day, slot), slot->value[SIGNAL_OUTDOOR]);
    if (flow - slot->value[SIGNAL_RETURN] < 0.5 || is_held_by_control(slot, lift))
        return false;
    return lift >= least_lift && hour_rise(day, i) > -slowest_cooling * lift;
}

/* Where the overheated room keeps stopping the pump, the water never settles, but is hot again after each start. */
static bool zone_heats_up(const struct day *day, int i)
{
    const struct slot *slot = &day->slot[i];
    if (pump_stands(slot) || !slots_all(slot, LONG_SHUT_SLOTS, valve_is_quite_shut))
        return false;
    const double lift = slot->value[SIGNAL_FLOW] - fmax(day_room(day, slot), slot->value[SIGNAL_OUTDOOR]);
    const double excess = day_spread(day, SIGNAL_FLOW, i + 1 - SETTLING_SLOTS, i + 1).mean - slot->value[SIGNAL_WANTED];
    return lift >= plain_lift && excess > 2 * least_excess && hour_rise(day, i) >= least_lift;
}

/* A tank or an idle exchanger keeps its heat, so it must be seen to gain some. */
static bool vessel_gains(const struct day *day, int i)
{
    const struct slot *slot = &day->slot[i];
    return slot->value[SIGNAL_FLOW] > 45 && flow_excess(slot) > 2 * least_excess && hour_rise(day, i) > 0.3;
}

static bool has_other_heat(const struct day *day)
{
    for (int i = 0; i < day->plant->loops.count && !day->heating; i++)
        if (day->plant->loops.all[i].kind == &collector_kind)
            return true;
    return false;
}

static void report(struct watch *watch, const struct day *day, int first, int end)
{
    const struct slot *last = &day->slot[end - 1];
    const double flow = day_spread(day, SIGNAL_FLOW, first, end).mean, room = day_room(day, last);
    /* A loop that is off may record 0, or nothing. */
    const double wanted = fmax(day_spread(day, SIGNAL_WANTED, first, end).mean, room);
    const double wasted_kw = (flow - wanted) / (flow - room) * day_spread(day, SIGNAL_POWER, first, end).mean;
    watch_faulty(watch, day_time(day, first), day_time(day, end),
                 (struct evidence){{flow, wanted}, wasted_kw, last->wanted_inferred});
}

static const char *judge(const struct day *day, struct watch *watch, void *memory)
{
    (void)memory;
    if (has_other_heat(day))
        return TRANSLATABLE("a solar collector may heat the same water");
    const bool zone = signals_subject(day->loop) == SUBJECT_ZONE;
    for (int i = 0; i < DAY_SLOTS; i++) {
        const struct slot *slot = &day->slot[i];
        if (zone && zone_heats_up(day, i)) {
            report(watch, day, i + 1 - SETTLING_SLOTS, i + 1);
            continue;
        }
        if (!has_settled(day, slot, zone))
            continue;
        if (zone ? zone_stays_hot(day, i) : vessel_gains(day, i))
            report(watch, day, i, i + 1);
        else if (slot->value[SIGNAL_FLOW] - day_room(day, slot) < least_lift || !zone)
            watch_sound(watch, SLOT_S);
        else
            watch_looked(watch);
    }
    if (!day_has(day, SIGNAL_FLOW))
        return NO_FLOW;
    return day_has(day, SIGNAL_VALVE) ? TRANSLATABLE("the valve was never shut for long with the pump running")
                                      : NO_VALVE;
}

const struct rule valve_leaks_rule = {
    .kind = "valve_leaks",
    .subjects = SUBJECTS_HEATING | SUBJECT_TANK,
    .scope = SCOPE_ANY_VALVE,
    .weight = 6,
    .least_run_s = 3 * HOUR_S / 2,
    .least_total_s = 3 * HOUR_S,
    .cleared_s = DAY_S,
    .text = "{word}: heat passes the shut valve: the water stays at {n1} °C where {n2} °C is wanted",
    .figures = {"measured", "wanted"},
    .cause = TRANSLATABLE("the valve's seat is worn or dirty, or its actuator stops short of it"),
    .check = TRANSLATABLE("shut the valve by hand and feel the pipe behind it; look for an open bypass"),
    .looks_like = TRANSLATABLE("a valve that is stuck partly open, or an open bypass"),
    .explains = "curve_too_high heating_in_warm_weather",
    .judge = judge,
    .no_subject = NO_HEATING_LOOP,
};
