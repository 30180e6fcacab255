#include "loops/servo/explain.h"
#include "loops/demand.h"
#include "loops/heating/heating.h"
#include "loops/servo/valveless.h"

static void explain_curve(const struct heating *loop, const struct heating_settings *settings, bool decides,
                          struct branch at)
{
    const struct heating_terms *terms = &loop->terms;
    const double *value = at.explanation->image->value;
    const struct branch room = explain(at, decides, "%+.2f wanted in the room", terms->room);
    explain_point(room, true, "", point_at(POINT_UT_ROOM, settings->index));
    if (settings->setback)
        explain_point(room, terms->setback != 0, loop->optimum_start.early ? "setback" : "less the setback",
                      settings->setback);
    if (room_has_sensor(&settings->room) && is_on(value[settings->setback]))
        optimum_start_explain(&loop->optimum_start, &settings->optimum_start, room);
    optimum_stop_explain(&loop->optimum_stop, room);
    const struct branch lift =
        explain(at, decides, "%+.2f from the curve, for %.0f %% of the design load", terms->lift, 100 * terms->load);
    outdoor_explain(&loop->weather, &settings->weather,
                    explain(lift, true, "%.2f °C outdoors, smoothed over %s", loop->outdoor,
                            duration_text(settings->outdoor_lag_ms).text));
    room_explain(&loop->room, &settings->room, lift);
    wind_explain(&loop->wind, &settings->wind, lift);
    sun_gain_explain(&loop->sun, &settings->sun, lift);
    if (loop->sun.gain > 0 && terms->sun_trust < 1)
        explain(lift, true, "%.0f %% of the sun's share counts; the room sensor answers for the rest",
                100 * terms->sun_trust);
}

static void explain_warm_room(const struct heating *loop, const struct heating_settings *settings, struct branch at)
{
    room_sensors_explain(&loop->room.sensors, &settings->room.sensors,
                         explain(at, true, "no heat is needed: the room is at %.1f °C, and %.1f °C is wanted",
                                 loop->room.smoothed, loop->terms.room));
}

static void explain_priority(const struct loop *loop, struct branch at)
{
    for (int i = 0; i < LOOP_LISTED_POINTS && loop->heeded[i]; i++)
        if (is_on(at.explanation->image->value[loop->heeded[i]]))
            explain_point(at, true, "", loop->heeded[i]);
}

/* Adds what has taken the place of the curve, if anything has. */
static void explain_duty(const struct loop *configured, const struct heating *loop, struct branch at)
{
    const struct heating_settings *settings = configured->settings;
    if (loop->duty == DUTY_SCREED)
        screed_explain(&loop->screed, &settings->screed, at);
    else if (loop->duty == DUTY_FORCED)
        explain_point(explain(at, true, "forced to %g °C", settings->force.force_flow), true, "",
                      settings->force.force);
    else if (loop->duty == DUTY_SOURCE)
        demand_explain(configured, explain(at, true, "it serves the highest demand, plus %g K", settings->margin));
}

static void explain_flow(const struct loop *configured, const struct heating *loop, struct branch at)
{
    const struct heating_settings *settings = configured->settings;
    const struct heating_terms *terms = &loop->terms;
    const double sum = terms->basis - terms->forced - terms->yielded;
    const bool frosty = loop->frost.heating && terms->target == terms->frost_floor;
    const bool limited = sum < settings->min || sum > settings->max, free = !limited && !frosty;
    explain_duty(configured, loop, at);
    if (loop->duty >= DUTY_FORCED && !frosty)
        return;
    if (loop->idling.reason == IDLING_COASTING)
        explain_warm_room(loop, settings, at);
    if (loop->duty == DUTY_CURVE)
        explain_curve(loop, settings, free && loop->idling.reason != IDLING_COASTING, at);
    explain_point(at, free && terms->forced != 0, "less", point_at(POINT_UT_UTL, settings->index));
    if (terms->yielded > 0)
        explain_priority(configured, explain(at, free, "%+.2f while hot water has priority", -terms->yielded));
    explain(at, limited && !frosty, "%.2f, held within min %s and max %s", sum, number_text(settings->min).text,
            number_text(settings->max).text);
    limits_explain(&loop->limits, &settings->limits, at);
    if (loop->frost.heating)
        explain(at, frosty, "frost protection wants %.2f", terms->frost_floor);
    if (fabs(loop->flow - terms->target) > 0.005)
        explain(at, true, "ramping toward %.2f at %s K a minute", terms->target, number_text(settings->ramp).text);
}

static void explain_running(const struct loop *configured, const void *state, struct branch at)
{
    const struct heating_settings *settings = configured->settings;
    const struct heating *loop = state;
    frost_explain(&loop->frost, &settings->frost, at);
    explain_duty(configured, loop, at);
    if (loop->idling.reason == IDLING_WARM_ROOM)
        explain_warm_room(loop, settings, at);
    if (loop->idling.reason == IDLING_NO_LOAD)
        explain_point(explain(at, true, "no heat is needed: the curve asks for none"), true, "", configured->target);
    if (is_bad(settings->heating_limit) || loop->duty != DUTY_CURVE)
        return;
    const bool decides = loop->summer != loop->servo.running;
    if (loop->summer && loop->weather.source == OUTDOOR_ESTIMATED && loop->weather.midsummer)
        at = explain(at, decides, "it stays stopped by the heating limit: in midsummer only a measurement starts it");
    else
        at = explain(at, decides, "%.1f °C outdoors, smoothed, is %s the heating limit of %s °C", loop->outdoor,
                     loop->summer ? "over, or within 1 K of," : "under", number_text(settings->heating_limit).text);
    outdoor_explain(&loop->weather, &settings->weather, at);
}

static void explain_setpoint(const struct loop *loop, const void *state, struct branch at)
{
    (void)state;
    explain_point(at, true, "setpoint", loop->target);
}

static void explain_activity(const struct loop *configured, const struct heating *loop, struct branch at)
{
    const struct heating_settings *settings = configured->settings;
    const struct branch under = activity_explain(loop->activity, configured->section, at);
    if (loop->activity == ACTIVITY_YIELDING)
        explain_priority(configured, under);
    if (loop->activity == ACTIVITY_TOO_HOT || loop->activity == ACTIVITY_SENSOR_LOST)
        sensor_explain(under, true, "measured", settings->flow);
    explain_running(configured, loop, under);
    explain_point(under, loop->activity == ACTIVITY_OFF, "", configured->all_on);
    explain_point(under, loop->activity == ACTIVITY_OFF, "", configured->on);
    if (servo_is_valveless(&settings->servo))
        valveless_explain(&loop->servo, &settings->servo, under);
}

static bool is_told_by_activity(const struct loop *loop, point_id point)
{
    if (point == loop_point(loop, POINT_UT_STATE))
        return true;
    if (point == loop_point(loop, POINT_UT_AIM))
        return true;
    return servo_is_valveless(loop->servo) && (point == loop->result || point == loop->servo->pump);
}

bool heating_explain(const struct loop *loop, const void *state, point_id point, bool decides, struct branch at)
{
    const struct heating_settings *settings = loop->settings;
    const struct heating *heating = state;
    if (point == loop->target)
        explain_flow(loop, heating, at);
    else if (point == loop_point(loop, POINT_UT_AIM) && servo_needs_heat(&heating->servo))
        explain_point(at, true, "", loop->target);
    else if (is_told_by_activity(loop, point))
        explain_activity(loop, heating, at);
    else if (point == loop_point(loop, POINT_UT_SCREED))
        screed_explain(&heating->screed, &settings->screed, at);
    else if (point == loop_point(loop, POINT_UT_INDOOR))
        room_sensors_explain(&heating->room.sensors, &settings->room.sensors, at);
    else if (point == loop_point(loop, POINT_UT_SUN))
        sun_gain_explain(&heating->sun, &settings->sun, at);
    else if (point == loop_point(loop, POINT_UTL_JE) && loop->setback)
        explain_point(at, true, "setback", loop->setback);
    else
        return servo_explain(&(struct servo_subject){loop, state, &heating->servo, explain_setpoint, explain_running},
                             point, decides, at);
    return true;
}
