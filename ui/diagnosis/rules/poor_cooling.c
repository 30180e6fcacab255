/* The water comes back nearly as hot as it went out, or hotter than the supplier allows. */
#include "ui/diagnosis/rule.h"

static const double least_design_drop = 4; /* K; a smaller one is lost in the sensors' errors */
static const double poor_share = 0.4;      /* of the drop that the design gives at this flow */

static const char *judge(const struct day *day, struct watch *watch, void *memory)
{
    (void)memory;
    const struct curve *curve = &day->heating->curve;
    for (int i = 0; i < DAY_SLOTS; i += HOUR_SLOTS) {
        const struct spread flow = day_spread(day, SIGNAL_FLOW, i, i + HOUR_SLOTS);
        const double back = day_spread(day, SIGNAL_RETURN, i, i + HOUR_SLOTS).mean;
        const double lift = fmax(0, flow.mean - curve->room) / (curve->design_flow - curve->room);
        const double design_drop = (curve->design_flow - curve->design_return) * pow(lift, curve->exponent);
        const bool idle = slots_all(&day->slot[i + HOUR_SLOTS - 1], HOUR_SLOTS, valve_is_quite_shut) ||
                          day_spread(day, SIGNAL_PUMP, i, i + HOUR_SLOTS).low < 0.9;
        if (is_bad(back) || design_drop < least_design_drop || idle)
            continue;
        if (flow.mean - back < poor_share * design_drop || back > day->heating->limits.return_water.max + 2)
            watch_faulty(watch, day_time(day, i), day_time(day, i + HOUR_SLOTS),
                         (struct evidence){.figure = {back, flow.mean}});
        else
            watch_sound(watch, HOUR_S);
    }
    return day_has(day, SIGNAL_RETURN) ? TOO_LITTLE_HISTORY : NO_RETURN;
}

const struct rule poor_cooling_rule = {
    .kind = "poor_cooling",
    .subjects = SUBJECTS_HEATING,
    .weight = 3,
    .least_run_s = 6 * HOUR_S,
    .least_total_s = DAY_S,
    .cleared_s = 10 * DAY_S,
    .text = "{word}: poor cooling: the water returns at {n1} °C with a flow of {n2} °C",
    .figures = {"return", "flow"},
    .cause = TRANSLATABLE("too much water circulates, a bypass is open, or the exchanger is fouled"),
    .check = TRANSLATABLE("shut bypasses, slow the pump, and compare the exchanger's two returns"),
    .looks_like = TRANSLATABLE("a design_return in the plant file that is lower than the true one"),
    .judge = judge,
    .no_subject = NO_HEATING_LOOP,
};
