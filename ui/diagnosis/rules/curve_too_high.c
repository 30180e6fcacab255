/* On cold days the room is too warm while the loop goes on heating it. */
#include "ui/diagnosis/rule.h"

static const double cold_day = 10;      /* °C, in the mean */
static const double least_excess = 1.8; /* K over the setpoint, for three quarters of the time of comfort */
static const double heating_lift = 5;   /* K of flow over the room */

static const char *judge(const struct day *day, struct watch *watch, void *memory)
{
    (void)memory;
    const double outdoor = day_spread(day, SIGNAL_OUTDOOR, 0, DAY_SLOTS).mean;
    int heated = 0, too_warm = 0;
    double room = 0, wanted = 0;
    /* Where no setback is recorded, one at night is likely. */
    for (int i = 7 * HOUR_SLOTS; i < 22 * HOUR_SLOTS; i++) {
        const struct slot *slot = &day->slot[i];
        const double *value = slot->value;
        if (value[SIGNAL_SETBACK] > 0 || valve_is_quite_shut(slot) || pump_stands(slot) ||
            !(value[SIGNAL_FLOW] > value[SIGNAL_ROOM] + heating_lift))
            continue;
        heated++;
        too_warm += value[SIGNAL_ROOM] > value[SIGNAL_ROOM_WANTED] + least_excess;
        room += value[SIGNAL_ROOM];
        wanted += value[SIGNAL_ROOM_WANTED];
    }
    if (!day_has(day, SIGNAL_ROOM))
        return NO_ROOM;
    if (heated < 6 * HOUR_SLOTS || !(outdoor < cold_day))
        return is_bad(outdoor) ? NO_OUTDOOR : TOO_LITTLE_HISTORY;
    room /= heated;
    wanted /= heated;
    /* A building loses heat in proportion to its excess over outdoors. */
    const double wasted_kw = day_spread(day, SIGNAL_POWER, 0, DAY_SLOTS).mean * (room - wanted) / (room - outdoor);
    if (4 * too_warm >= 3 * heated)
        watch_faulty(watch, day->first_s, day->end_s, (struct evidence){{room, wanted}, wasted_kw, false});
    else
        watch_sound(watch, DAY_S);
    return NULL;
}

const struct rule curve_too_high_rule = {
    .kind = "curve_too_high",
    .subjects = SUBJECT_ZONE,
    .weight = 4,
    .least_run_s = 2 * DAY_S,
    .least_total_s = 4 * DAY_S,
    .cleared_s = 14 * DAY_S,
    .text = "{word}: the curve is too high: on cold days the room is heated to {n1} °C where {n2} °C is wanted",
    .figures = {"room", "wanted"},
    .cause = TRANSLATABLE("the radiators are larger, or the building is tighter, than the curve supposes"),
    .check = TRANSLATABLE("compare the room sensor with a thermometer; promos tune proposes a lower curve"),
    .looks_like = TRANSLATABLE("a room sensor in a warm place, or a setpoint that is higher than the plant file says"),
    .judge = judge,
    .no_subject = NO_HEATING_LOOP,
};
