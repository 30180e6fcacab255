/* More than a week of unbroken records in which the water never held the temperature of its weekly cycle. */
#include "loops/hot_water/hot_water.h"
#include "ui/diagnosis/rule.h"

enum { DUE_S = 7 * DAY_S + 8 * HOUR_S };
static const double near_enough = 2.5; /* K: the cycle's own 2, and the sensor's noise */

struct memory {
    int64_t since_s; /* recorded time with no cycle */
    int64_t held_s, unknown_s;
    double hottest;
};

static const char *judge(const struct day *day, struct watch *watch, void *state)
{
    const struct legionella_settings *settings = hot_water_legionella(day->loop);
    struct memory *memory = state;
    if (!settings->legionella)
        return TRANSLATABLE("the plant file asks for no legionella cycle");
    const int64_t hold_s = settings->legionella_hold_ms / SECOND_MS;
    for (int i = 0; i < DAY_SLOTS; i++) {
        const double water = day->slot[i].flow_high;
        memory->unknown_s = is_bad(water) ? memory->unknown_s + SLOT_S : 0;
        if (memory->unknown_s > hold_s + HOUR_S) /* a cycle may have passed unseen */
            *memory = (struct memory){0};
        if (is_bad(water))
            continue;
        memory->held_s = water >= settings->legionella_setpoint - near_enough ? memory->held_s + SLOT_S : 0;
        memory->hottest = fmax(memory->hottest, water);
        memory->since_s += SLOT_S;
        if (memory->held_s && memory->held_s >= hold_s - 2 * (int64_t)SLOT_S) {
            *memory = (struct memory){0};
            watch_sound(watch, SLOT_S);
        } else if (memory->since_s > DUE_S) {
            watch_faulty(watch, day_time(day, i) - DUE_S, day_time(day, i + 1),
                         (struct evidence){.figure = {memory->hottest, settings->legionella_setpoint}});
        }
    }
    return day_has(day, SIGNAL_FLOW) ? TRANSLATABLE("it takes more than a week of unbroken records") : NO_FLOW;
}

const struct rule legionella_rule = {
    .kind = "legionella_missed",
    .subjects = SUBJECT_TANK | SUBJECT_INSTANT,
    .weight = 8,
    .cleared_s = SLOT_S,
    .text = "{word}: no legionella cycle for over a week: the water reached {n1} °C, and should hold {n2} °C",
    .figures = {"hottest", "wanted"},
    .cause = TRANSLATABLE("the source is too cold for the cycle, or the loop was off when it was due"),
    .check = TRANSLATABLE("compare the source's max with legionella_setpoint, and look at the events of that night"),
    .memory_size = sizeof(struct memory),
    .judge = judge,
    .no_subject = TRANSLATABLE("the plant has no hot-water loop"),
};
