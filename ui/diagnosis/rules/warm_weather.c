/* The radiators are kept hot, though the last 24 hours were warmer than the heating limit. */
#include "ui/diagnosis/rule.h"

static const double usual_limit = 16;         /* °C, for a loop that has none */
static const double least_lift = 7;           /* K of flow over the room and outdoors */
static const double least_return_share = 0.5; /* of that lift */

static bool heats(const struct day *day, const struct slot *slot, double flow)
{
    const double room = day_room(day, slot);
    if (valve_is_quite_shut(slot) || pump_stands(slot))
        return false;
    /* Standing water beside an exchanger is hot too, but none of it comes back. */
    const bool flows = !is_bad(slot->value[SIGNAL_PUMP]) || !is_bad(slot->value[SIGNAL_VALVE]);
    if (!flows && slot->value[SIGNAL_RETURN] - room < least_return_share * (flow - room))
        return false;
    /* Nor does such water come near the recorded aim. */
    if (!flows && !slot->wanted_inferred && flow < slot->value[SIGNAL_WANTED] - least_lift)
        return false;
    /* Water that comes back as warm has given nothing off. */
    if (flow - slot->value[SIGNAL_RETURN] < 0.5)
        return false;
    return flow > fmax(room, slot->value[SIGNAL_OUTDOOR]) + least_lift;
}

static const char *judge(const struct day *day, struct watch *watch, void *memory)
{
    (void)memory;
    const double limit =
        is_bad(day->heating->heating_limit) ? usual_limit : fmin(day->heating->heating_limit, usual_limit + 2);
    for (int i = 0; i < DAY_SLOTS; i += HOUR_SLOTS) {
        const struct slot *slot = &day->slot[i];
        const struct spread past = day_spread(day, SIGNAL_OUTDOOR, i - DAY_SLOTS, i);
        const double outdoor = slot->value[SIGNAL_OUTDOOR], activity = slot->value[SIGNAL_ACTIVITY];
        const double flow = day_spread(day, SIGNAL_FLOW, i, i + HOUR_SLOTS).low;
        if (is_bad(flow) || past.known < DAY_SLOTS / 2 || activity == ACTIVITY_SCREED || activity == ACTIVITY_FORCED)
            continue;
        const bool warm = past.mean > limit && outdoor > limit + 2;
        if (warm && heats(day, slot, flow))
            watch_faulty(watch, day_time(day, i), day_time(day, i + HOUR_SLOTS),
                         (struct evidence){{flow, outdoor}, slot->value[SIGNAL_POWER], false});
        else
            watch_sound(watch, warm ? HOUR_S : HOUR_S / 10); /* cold weather says little of it */
    }
    return day_has(day, SIGNAL_FLOW) ? (day_has(day, SIGNAL_OUTDOOR) ? TOO_LITTLE_HISTORY : NO_OUTDOOR) : NO_FLOW;
}

const struct rule warm_weather_rule = {
    .kind = "heating_in_warm_weather",
    .subjects = SUBJECT_ZONE,
    .weight = 4,
    .least_run_s = 3 * HOUR_S,
    .least_total_s = 8 * HOUR_S,
    .cleared_s = 3 * DAY_S,
    .text = "{word}: heating in warm weather: the flow is {n1} °C with {n2} °C outdoors",
    .figures = {"flow", "outdoor"},
    .cause = TRANSLATABLE("there is no summer stop or it is set too high, or the lowest flow is"),
    .check = TRANSLATABLE("look at heating_limit and min"),
    .looks_like = TRANSLATABLE("a leaking valve, if its position is not recorded"),
    .judge = judge,
    .no_subject = NO_HEATING_LOOP,
};
