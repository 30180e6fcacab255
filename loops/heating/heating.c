#include "loops/heating/heating.h"

static const double limit_hysteresis = 1;

static void follow_weather(struct heating *loop, const struct heating_settings *settings, const struct scan *scan)
{
    const double outdoor = image_value_or(scan->image, settings->outdoor, settings->outdoor_fallback);
    loop->outdoor =
        loop->started ? lag_toward(loop->outdoor, outdoor, scan->step_ms, (double)settings->outdoor_lag_ms) : outdoor;
    const bool summer = loop->outdoor > settings->heating_limit - (loop->summer ? limit_hysteresis : 0);
    if (summer != loop->summer)
        event_log(scan->events, EVENT_LOOP, point_at(POINT_TVP, settings->index), "", "%s: %s °C outdoors, %s",
                  settings->section->title, number_rounded(loop->outdoor, 1).text,
                  summer ? "over the heating limit" : "under the heating limit");
    loop->summer = summer;
}

static void work_out_target(struct heating *loop, const struct heating_settings *settings, const struct scan *scan)
{
    const struct image *image = scan->image;
    struct heating_terms *terms = &loop->terms;
    terms->setback = image_value_or(image, settings->setback, 0);
    terms->room = image->value[POINT_UT_ROOM + settings->index] - terms->setback;
    const double load = curve_load(&settings->curve, terms->room, loop->outdoor, 0);
    /* The power function is the dearest step of a scan, and a change this small is under 0.001 K. */
    if (fabs(load - terms->load) > 1e-5 || scan->new_minute) {
        terms->load = load;
        terms->lift = curve_lift(&settings->curve, load);
    }
    terms->curve = terms->room + terms->lift;
    terms->target = clamp(terms->curve - image->value[POINT_UT_UTL + settings->index], settings->min, settings->max);
}

bool heating_is_enabled(const struct heating_settings *settings, const struct image *image)
{
    return is_on(image->value[POINT_REGTV]) && is_on(image->value[POINT_UT_ON + settings->index]);
}

void heating_step(struct heating *loop, const struct heating_settings *settings, const struct scan *scan)
{
    double *value = scan->image->value;
    follow_weather(loop, settings, scan);
    work_out_target(loop, settings, scan);
    const double most = loop->started && settings->ramp > 0 ? settings->ramp * scan->step_s * (1.0 / 60) : HUGE_VAL;
    loop->flow = clamp(clamp(loop->terms.target, loop->flow - most, loop->flow + most), settings->min, settings->max);
    loop->started = true;

    const struct demand demand = {.on = heating_is_enabled(settings, scan->image) && !loop->summer,
                                  .setpoint = loop->flow,
                                  .measured = value[settings->flow]};
    servo_step(&loop->servo, &settings->servo, scan, &demand);
    value[POINT_TVP + settings->index] = loop->flow;
    value[POINT_UTL_JE + settings->index] = loop->terms.setback != 0;
    value[POINT_UT_VALVE + settings->index] = 100 * loop->servo.valve.position;
}
