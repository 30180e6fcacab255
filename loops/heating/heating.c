#include "loops/heating/heating.h"

#include "loops/demand.h"
#include "loops/pump.h"
#include "loops/servo/valveless.h"

static const double limit_hysteresis = 1;
/* Much of the sun goes into walls and floors, and reaches the air late. A room sensor sees when it does. */
static const double sun_trust_with_room = 0.5;
static const double frost_room_margin = 4, lowest_frost_flow = 25;
static const double unmixed_excess = 5;     /* K over max, at which an unmixed circuit stops its pump */
static const double largest_lag_error = 20; /* K between the outdoor temperature and its smoothed value */
static const double useful_min = 24;        /* °C: a higher `min` asks for warm pipes for their own sake */

static void note_change(const struct heating_settings *settings, const struct scan *scan, bool was, bool is,
                        const char *what)
{
    if (was != is)
        event_log(scan->events, EVENT_LOOP, point_at(POINT_TVP, settings->index), "", "%s: %s %s",
                  settings->section->title, what, is ? "begins" : "ends");
}

static bool is_standing_in(const struct outdoor *weather)
{
    return weather->source == OUTDOOR_FALLBACK || weather->source == OUTDOOR_ESTIMATED;
}

static bool is_guess(const struct outdoor *weather)
{
    return weather->source == OUTDOOR_ESTIMATED && weather->outdated;
}

/* Whether the smoothed outdoor temperature is worth going on from. `before` is the weather of the last scan. */
static bool has_history(const struct heating *loop, const struct outdoor *before)
{
    if (!loop->started)
        return false;
    if (is_guess(before) || is_guess(&loop->weather))
        return false;
    if (loop->restored && loop->weather.source == OUTDOOR_MEASURED)
        return fabs(loop->outdoor - loop->weather.value) < largest_lag_error;
    return true;
}

static bool is_summer(const struct heating *loop, const struct heating_settings *settings)
{
    /* In midsummer, only a measurement starts the heating. */
    if (loop->summer && loop->weather.source == OUTDOOR_ESTIMATED && loop->weather.midsummer)
        return !is_bad(settings->heating_limit);
    return loop->outdoor > settings->heating_limit - (loop->summer ? limit_hysteresis : 0);
}

static void follow_weather(struct heating *loop, const struct heating_settings *settings, const struct scan *scan)
{
    const struct outdoor before = loop->weather;
    outdoor_step(&loop->weather, &settings->weather, scan);
    note_change(settings, scan, is_standing_in(&before), is_standing_in(&loop->weather),
                "control without the outdoor sensor");
    if (has_history(loop, &before))
        loop->outdoor = lag_toward(loop->outdoor, loop->weather.value, scan->step_ms, (double)settings->outdoor_lag_ms);
    else
        loop->outdoor = loop->weather.value;
    if (loop->weather.source == OUTDOOR_MEASURED)
        loop->restored = false;
    const bool summer = is_summer(loop, settings);
    note_change(settings, scan, loop->summer, summer, "the stop above the heating limit");
    loop->summer = summer;
}

static void watch_for_frost(struct heating *loop, const struct heating_settings *settings, const struct scan *scan,
                            bool running)
{
    const struct outdoor *weather = &loop->weather;
    const bool was_heating = loop->frost.heating;
    const struct frost_readings readings = {.outdoor = weather->source == OUTDOOR_MEASURED ? weather->value : BAD,
                                            .estimate = weather->source == OUTDOOR_ESTIMATED ? weather->value : BAD,
                                            .flow = sensor_read(scan, settings->flow),
                                            .room = loop->room.sensors.coldest,
                                            .running = running};
    frost_step(&loop->frost, &settings->frost, &readings, scan->step_ms);
    note_change(settings, scan, was_heating, loop->frost.heating, "frost protection");
}

static void choose_room(struct heating *loop, const struct heating_settings *settings, const struct scan *scan,
                        bool running)
{
    struct heating_terms *terms = &loop->terms;
    const double comfort = scan->image->value[POINT_UT_ROOM + settings->index];
    const double asked = sensor_read(scan, settings->setback), setback = is_bad(asked) ? 0 : asked;
    const struct outlook outlook = point_in(settings->setback, POINT_U, SCHEDULES)
                                       ? scan->outlooks[settings->setback - POINT_U]
                                       : (struct outlook){0};
    const double room = running && loop->room.known ? loop->room.smoothed : BAD;
    const bool setback_comes = setback == 0 && outlook.next_value > 0 && settings->room.room_influence > 0;
    const struct morning morning = {setback > 0 ? outlook.minutes_left : 0, room, comfort};
    terms->setback =
        optimum_start_step(&loop->optimum_start, &settings->optimum_start, &morning, scan->step_ms) ? 0 : setback;
    const struct evening evening = {setback_comes ? outlook.minutes_left : 0,
                                    terms->setback > 0,
                                    loop->room.sensors.disturbed ? BAD : room,
                                    comfort,
                                    loop->weather.value,
                                    loop->room.sensors.value};
    if (optimum_stop_step(&loop->optimum_stop, &settings->optimum_stop, &evening, scan->step_ms))
        terms->setback = outlook.next_value;
    terms->room = comfort - terms->setback;
}

/* Whatever holds the flow away from the curve would otherwise be learnt as an error of the curve. */
static struct headroom headroom_of(const struct heating *loop, const struct heating_settings *settings,
                                   const struct scan *scan)
{
    const struct heating_terms *terms = &loop->terms;
    const bool in_charge = loop->servo.mode == SERVO_CONTROL && scan->outputs_live && !loop->frost.heating &&
                           terms->forced == 0 && loop->duty == DUTY_CURVE && loop->idling.reason == IDLING_NOT;
    return (struct headroom){.less = in_charge && loop->servo.wanted > 0 && terms->load > 0 &&
                                     terms->target > settings->min,
                             .more = in_charge && loop->servo.wanted < 1 && terms->target < settings->max &&
                                     terms->cut == 0 && terms->yielded == 0,
                             .boost = loop->optimum_start.timing};
}

static void work_out_curve(struct heating *loop, const struct heating_settings *settings, const struct scan *scan)
{
    struct heating_terms *terms = &loop->terms;
    const double correction = room_step(&loop->room, &settings->room, scan, terms->room, terms->room + terms->setback,
                                        headroom_of(loop, settings, scan));
    terms->sun_trust = loop->room.known && settings->room.room_influence > 0 ? sun_trust_with_room : 1;
    const double gain = sun_gain_step(&loop->sun, &settings->sun, scan) * terms->sun_trust;
    const double windy = 1 + wind_step(&loop->wind, &settings->wind, scan);
    const double load = curve_load(&settings->curve, terms->room + correction, loop->outdoor, gain / windy) * windy *
                        (1 + loop->room.rescale_in_force);
    room_adapt_curve(&loop->room, &settings->room, terms->room - loop->outdoor, scan->step_s);
    /* The power function is the dearest step of a scan, and a change this small is about 0.001 K. */
    if (fabs(load - terms->load) > 2e-5 || scan->new_minute || !loop->curve_known) {
        loop->curve_known = true;
        terms->load = load;
        terms->lift = curve_lift(&settings->curve, load);
    }
    terms->curve = terms->room + terms->lift;
}

static void watch_need(struct heating *loop, const struct heating_settings *settings, int step_ms)
{
    const struct heating_terms *terms = &loop->terms;
    const struct idling_inputs inputs = {.comfort = terms->room + terms->setback,
                                         .outdoor = loop->outdoor,
                                         .load = terms->load,
                                         .flow_wanted = settings->min > useful_min || terms->forced < 0};
    if (loop->duty == DUTY_CURVE)
        idling_step(&loop->idling, &loop->room, &settings->room, &inputs, step_ms);
    else
        loop->idling = (struct idling){0};
}

static void work_out_target(struct heating *loop, const struct heating_settings *settings, const struct scan *scan,
                            bool running, bool yielding)
{
    struct heating_terms *terms = &loop->terms;
    terms->forced = scan->image->value[POINT_UT_UTL + settings->index];
    terms->yielded = yielding ? settings->priority_drop : 0;
    const double asked = clamp(terms->basis - terms->forced - terms->yielded, settings->min, settings->max);
    terms->cut = limits_step(&loop->limits, &settings->limits, scan, asked - settings->min);
    terms->target = asked - terms->cut;
    terms->frost_floor = 0;
    if (loop->frost.heating) {
        const double room = settings->frost.frost_room + frost_room_margin;
        const double needed = room + curve_lift(&settings->curve, curve_load(&settings->curve, room, loop->outdoor, 0));
        terms->frost_floor = clamp(fmax(needed, lowest_frost_flow), settings->min, settings->max);
        terms->target = running ? fmax(terms->target, terms->frost_floor) : terms->frost_floor;
    }
}

static bool is_delivering(const struct heating *loop, const struct heating_settings *settings, const struct scan *scan)
{
    if (loop->servo.mode != SERVO_CONTROL || !scan->outputs_live)
        return false;
    const point_id pump = settings->servo.pump;
    return !pump || (pump_is_running(scan->image, pump) && !pump_is_lost(scan->image, pump));
}

/* Returns the flow that the screed programme wants, or 0. */
static double follow_screed(const struct loop *configured, struct heating *loop, const struct scan *scan)
{
    const struct heating_settings *settings = configured->settings;
    const point_id point = point_at(POINT_UT_SCREED, settings->index);
    const bool heating = demand_loop_is_enabled(configured, scan->image) && is_delivering(loop, settings, scan);
    const double flow = screed_step(&loop->screed, &settings->screed, scan, heating, point);
    scan->image->value[point] = heating ? flow : 0;
    return flow;
}

static enum heating_duty choose_duty(const struct loop *configured, const struct heating *loop)
{
    if (loop->screed.step)
        return DUTY_SCREED;
    if (loop->forced)
        return DUTY_FORCED;
    if (demand_is_served_by(configured))
        return DUTY_SOURCE;
    return DUTY_CURVE;
}

/* Whether it heats for its rooms, its consumers or its screed. `called` is what its consumers ask for. */
static bool is_needed(const struct loop *configured, const struct heating *loop, const struct scan *scan, double called)
{
    const struct heating_settings *settings = configured->settings;
    if (!demand_loop_is_enabled(configured, scan->image))
        return false;
    /* With no flow sensor the valve would go to its safe position, which only cold weather is worth. */
    if (loop->duty == DUTY_SCREED && !is_bad(sensor_read(scan, settings->flow)))
        return true;
    if (demand_is_served_by(configured))
        return called > 0;
    return !loop->summer;
}

static void overrule_target(struct heating *loop, const struct heating_settings *settings, bool running, double screed)
{
    struct heating_terms *terms = &loop->terms;
    if (loop->duty == DUTY_SCREED && running)
        terms->target = screed;
    terms->needed = running || loop->frost.heating ? terms->target : 0;
    if (loop->duty == DUTY_FORCED)
        terms->target = fmax(settings->force.force_flow, terms->frost_floor);
}

static enum pumping choose_pumping(struct heating *loop, const struct heating_settings *settings, double measured)
{
    loop->too_hot = measured > settings->max + (loop->too_hot ? 0 : unmixed_excess);
    if (loop->too_hot)
        return PUMPING_FORBIDDEN;
    if (loop->terms.yielded > 0 && !loop->frost.heating)
        return PUMPING_FORBIDDEN;
    return PUMPING_WANTED;
}

static void drive(struct heating *loop, const struct heating_settings *settings, const struct scan *scan,
                  const struct demand *demand)
{
    if (servo_is_valveless(&settings->servo)) {
        valveless_step(&loop->servo, &settings->servo, scan, demand, choose_pumping(loop, settings, demand->measured));
        return;
    }
    loop->too_hot = false;
    servo_step(&loop->servo, &settings->servo, scan, demand);
}

static enum activity choose_activity(const struct heating *loop, bool enabled, bool running)
{
    if (loop->too_hot && loop->servo.running)
        return ACTIVITY_TOO_HOT;
    if (loop->duty == DUTY_SCREED && running)
        return ACTIVITY_SCREED;
    if (loop->duty == DUTY_FORCED)
        return ACTIVITY_FORCED;
    if (loop->frost.heating)
        return ACTIVITY_FROST;
    if (!enabled)
        return ACTIVITY_OFF;
    if (!running)
        return loop->duty == DUTY_SOURCE || !loop->summer ? ACTIVITY_STANDBY : ACTIVITY_SUMMER;
    if (loop->terms.yielded > 0)
        return ACTIVITY_YIELDING;
    if (loop->duty == DUTY_CURVE && loop->terms.setback > 0)
        return ACTIVITY_SETBACK;
    return ACTIVITY_HEATING;
}

static void run(const struct loop *configured, struct heating *loop, const struct scan *scan, bool yielding)
{
    const struct heating_settings *settings = configured->settings;
    double *value = scan->image->value;
    if (!scan_is_awaited(scan, settings->outdoor)) {
        follow_weather(loop, settings, scan);
    } else if (!loop->started) {
        drive(loop, settings, scan, &(struct demand){.on = false});
        return;
    }
    const enum heating_duty duty_before = loop->duty;
    const double screed = follow_screed(configured, loop, scan);
    loop->forced = force_is_on(&settings->force, scan->image, loop->forced);
    loop->duty = choose_duty(configured, loop);
    note_change(settings, scan, duty_before == DUTY_FORCED, loop->duty == DUTY_FORCED, "the forced flow");
    const bool serves = demand_is_served_by(configured);
    const double called = serves ? demand_highest(configured, scan->image, settings->margin) : 0;
    const bool needed = is_needed(configured, loop, scan, called);
    choose_room(loop, settings, scan, needed);
    work_out_curve(loop, settings, scan);
    watch_need(loop, settings, scan->step_ms);
    const bool running = needed && !idling_stops_pump(&loop->idling);
    watch_for_frost(loop, settings, scan, running || loop->duty == DUTY_FORCED);
    loop->terms.basis = serves ? called : loop->terms.curve;
    if (loop->idling.reason == IDLING_COASTING)
        loop->terms.basis = loop->terms.room;
    work_out_target(loop, settings, scan, running, yielding && loop->duty == DUTY_CURVE);
    overrule_target(loop, settings, running, screed);
    /* The ramp spares warm pipes. A loop that only frost has started begins where frost wants it. */
    const bool by_curve = loop->duty == DUTY_CURVE && duty_before == DUTY_CURVE;
    const bool ramped = by_curve && loop->started && settings->ramp > 0 && (running || !loop->frost.heating);
    const double largest_step = ramped ? settings->ramp * scan->step_s * (1.0 / 60) : HUGE_VAL;
    loop->flow = clamp(clamp(loop->terms.target, loop->flow - largest_step, loop->flow + largest_step), settings->min,
                       settings->max);
    loop->started = true;

    const struct demand demand = {.on = running || loop->frost.heating || loop->duty == DUTY_FORCED,
                                  .stir = loop->frost.stirring,
                                  .source_too_cold = demand_is_unmet(configured, scan->image, loop->flow),
                                  .setpoint = loop->flow,
                                  .measured = sensor_read(scan, settings->flow)};
    drive(loop, settings, scan, &demand);
    loop->activity =
        activity_of(&loop->servo, choose_activity(loop, demand_loop_is_enabled(configured, scan->image), running));
    value[POINT_TVP + settings->index] = loop->flow;
    value[POINT_UTL_JE + settings->index] = loop->terms.setback != 0;
    value[POINT_UT_INDOOR + settings->index] = room_has_sensor(&settings->room) ? loop->room.sensors.value : 0;
    value[POINT_UT_SUN + settings->index] = 100 * loop->sun.gain;
}

/* A heat dump must not fire the boiler that it is there to cool. */
static double flow_to_ask_for(const struct heating *loop, const struct heating_settings *settings)
{
    if (!servo_needs_heat(&loop->servo))
        return 0;
    if (loop->duty == DUTY_FORCED && !settings->force.force_demand)
        return fmin(loop->terms.needed, loop->flow);
    return loop->flow;
}

static bool must_yield(const struct loop *loop, const struct image *image)
{
    for (int i = 0; i < LOOP_LISTED_POINTS && loop->heeded[i]; i++)
        if (is_on(image->value[loop->heeded[i]]))
            return true;
    return false;
}

void heating_step(const struct loop *loop, void *state, const struct scan *scan)
{
    struct heating *heating = state;
    run(loop, heating, scan, must_yield(loop, scan->image));
    scan->image->value[loop_point(loop, POINT_UT_AIM)] = servo_needs_heat(&heating->servo) ? heating->flow : 0;
    scan->image->value[loop_point(loop, POINT_UT_STATE)] = heating->activity;
    demand_publish(loop, scan->image, flow_to_ask_for(heating, loop->settings));
}
