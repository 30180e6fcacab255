/* The loop asks for all that it can get, and the water stays too cold. */
#include "ui/diagnosis/rule.h"

enum { WARMING_UP_SLOTS = HOUR_SLOTS, PUMPED_SLOTS = 5 * HOUR_SLOTS, UNSEEN_SLOTS = 16 * HOUR_SLOTS };
static const double least_lack = 3, least_inferred_lack = 5; /* K */
static const double cold_weather = 10;                       /* °C, in which nobody stops heating for a whole day */

static bool is_short(const struct slot *slot)
{
    return -flow_excess(slot) > (slot->wanted_inferred ? least_inferred_lack : least_lack) && !pump_stands(slot);
}

static bool is_short_though_open(const struct slot *slot)
{
    return is_short(slot) && valve_is_open(slot);
}

static bool is_short_though_pumped(const struct slot *slot)
{
    return is_short(slot) && !slot->wanted_inferred && !is_bad(slot->value[SIGNAL_PUMP]);
}

static bool is_short_in_the_cold(const struct slot *slot)
{
    return -flow_excess(slot) > least_inferred_lack && !pump_stands(slot) && !slot->wanted_inferred &&
           slot->value[SIGNAL_OUTDOOR] < cold_weather;
}

/* For how many slots up to this one the lack has been shown; 0 if it has not.
 * With no valve to show that heat is asked for, it must outlast a stop for the night. */
static int lacking_slots(const struct day *day, const struct slot *slot)
{
    if (!is_bad(slot->value[SIGNAL_VALVE]))
        return slots_all(slot, WARMING_UP_SLOTS, is_short_though_open) ? WARMING_UP_SLOTS : 0;
    if (!day->loop->servo->valve[0] && slots_all(slot, PUMPED_SLOTS, is_short_though_pumped))
        return PUMPED_SLOTS;
    return slots_all(slot, UNSEEN_SLOTS, is_short_in_the_cold) ? UNSEEN_SLOTS : 0;
}

static const char *judge(const struct day *day, struct watch *watch, void *memory)
{
    (void)memory;
    for (int i = 0; i < DAY_SLOTS; i++) {
        const struct slot *slot = &day->slot[i];
        if (is_bad(flow_excess(slot)) || (slot->wanted_inferred && is_bad(slot->value[SIGNAL_VALVE])))
            continue;
        const int slots = lacking_slots(day, slot);
        if (slots)
            watch_faulty(
                watch, day_time(day, i + 1 - slots), day_time(day, i + 1),
                (struct evidence){{slot->value[SIGNAL_FLOW], slot->value[SIGNAL_WANTED]}, 0, slot->wanted_inferred});
        else
            watch_sound(watch, SLOT_S);
    }
    return day_has(day, SIGNAL_FLOW)
               ? TRANSLATABLE("it takes the wanted temperature, or the valve's position and the outdoor temperature")
               : NO_FLOW;
}

const struct rule short_of_heat_rule = {
    .kind = "short_of_heat",
    .subjects = SUBJECTS_HEATING | SUBJECT_TANK | SUBJECT_INSTANT,
    .weight = 7,
    .least_run_s = 3 * HOUR_S,
    .least_total_s = 4 * HOUR_S,
    .cleared_s = 4 * DAY_S,
    .text = "{word}: short of heat: the water reaches only {n1} °C where {n2} °C is wanted",
    .figures = {"measured", "wanted"},
    .cause = TRANSLATABLE("the source is too cold or too weak, or a strainer or exchanger is blocked"),
    .check = TRANSLATABLE("read the supply's temperature and pressure before the valve, and clean the strainer"),
    .looks_like = TRANSLATABLE("a valve that is stuck partly shut, or a pump that does not turn"),
    .judge = judge,
    .no_subject = NO_HEATING_LOOP,
};
