#include "loops/generator/generator.h"

#include "core/process/sensor.h"
#include "loops/pump.h"

static const double throttle_band = 5; /* K under `max` in which the power is taken back */

/* A burner that has been alight may pause by its own controller, so it has this many times `start_timeout`. */
enum { RELIGHT_TIMEOUTS = 4 };

static void count_down(int64_t *left_ms, int64_t longest_ms, int step_ms)
{
    *left_ms = (int64_t)clamp((double)*left_ms - step_ms, 0, (double)longest_ms);
}

static bool is_enable_confirmed(const struct generator_settings *settings, const struct generator *generator,
                                const struct image *image)
{
    const struct delivery *relay = &image->delivery[settings->enable];
    if (relay->wired)
        return relay->confirmed && !relay->lost && is_on(relay->value);
    if (image_by_hand(image, settings->enable))
        return generator->mode != GENERATOR_INTERLOCKED && is_on(image->value[settings->enable]);
    return generator->enabled;
}

static void count_running(const struct generator_settings *settings, struct generator *generator,
                          const struct scan *scan)
{
    const struct delivery *relay = &scan->image->delivery[settings->enable];
    if (relay->wired && !relay->confirmed && !relay->lost)
        return; /* just after a restart, nothing is known yet */
    if (relay->lost && is_bad(image_value_or(scan->image, settings->running, BAD)))
        return; /* nor while its device is silent, whose return is no start */
    const bool enabled = is_enable_confirmed(settings, generator, scan->image);
    const bool burning = is_on(image_value_or(scan->image, settings->running, enabled));
    if (burning && !generator->burning)
        generator->starts++;
    if (burning)
        generator->hours += scan->step_s / 3600;
    generator->burning = burning;
    generator->has_burnt = generator->enabled && (generator->has_burnt || burning);
}

/* By its own sensor, or with none by its cascade's. */
static double water_temperature(const struct loop *loop, const struct scan *scan)
{
    const bool by_header = !loop->sensor && loop->supply.cascade;
    return sensor_read(scan, by_header ? loop->supply.cascade->sensor : loop->sensor);
}

/* A source with its own controller rightly stays dark while its water is warm. */
static bool is_flame_due(const struct generator_settings *settings, const struct generator *generator, double water)
{
    if (settings->setpoint_output || generator->has_burnt)
        return water < generator->aim - settings->hysteresis;
    return !(water >= generator->aim);
}

static void watch_start(const struct generator_settings *settings, struct generator *generator, const struct scan *scan,
                        double water)
{
    const bool expected = generator->enabled && scan->outputs_live && is_flame_due(settings, generator, water) &&
                          is_enable_confirmed(settings, generator, scan->image);
    generator->unlit_ms = expected && !generator->burning ? generator->unlit_ms + scan->step_ms : 0;
    count_down(&generator->retry_left_ms, settings->retry_ms, scan->step_ms);
    if (generator->unlit_ms >= settings->start_timeout_ms * (generator->has_burnt ? RELIGHT_TIMEOUTS : 1)) {
        generator->start_failed = true;
        generator->retry_left_ms = settings->retry_ms;
    } else if (generator->no_start.acknowledged || (settings->retry_ms && !generator->retry_left_ms)) {
        generator->start_failed = false;
    }
}

static bool is_output_lost(const struct generator_settings *settings, const struct image *image)
{
    const point_id outputs[] = {settings->enable, settings->modulation, settings->setpoint_output, settings->valve};
    for (size_t i = 0; i < COUNT(outputs); i++)
        if (outputs[i] && image->delivery[outputs[i]].lost)
            return true;
    return settings->pump && pump_is_lost(image, settings->pump);
}

static bool is_off_by_hand(const struct image *image, point_id output)
{
    return output && image_by_hand(image, output) && !is_on(image->hand[output].value);
}

static bool can_flow(const struct generator_settings *settings, const struct image *image)
{
    if (settings->pump && pump_is_lost(image, settings->pump))
        return false;
    if (settings->valve && image->delivery[settings->valve].lost)
        return false;
    return !is_off_by_hand(image, settings->pump) && !is_off_by_hand(image, settings->valve);
}

/* The power that its cascade calls for; bad where it must hold the temperature by itself. */
static double called_power(const struct loop *loop, const struct generator *generator, const struct image *image)
{
    return generator->by_itself ? BAD : image_value_or(image, loop->supply.called_power, BAD);
}

/* What the flow has lacked is made up by as much over the aim, so its mean is the aim. The sum is limited, so that a
 * block or a cold spell leaves no long debt. */
static void sum_shortfall(const struct generator_settings *settings, struct generator *generator, double measured,
                          double step_s)
{
    if (generator->aim <= 0 || is_bad(settings->degree_minutes))
        generator->shortfall = 0;
    else if (!is_bad(measured))
        generator->shortfall =
            clamp(generator->shortfall + (generator->aim - measured) * step_s / 60, 0, 2 * settings->degree_minutes);
}

static bool wants_heat(const struct loop *loop, const struct generator *generator, const struct image *image,
                       double measured)
{
    const struct generator_settings *settings = loop->settings;
    if (generator->aim <= 0)
        return false;
    if (settings->setpoint_output || !is_bad(called_power(loop, generator, image)))
        return true;
    if (is_bad(measured))
        return true; /* its own thermostat limits it */
    if (!is_bad(settings->degree_minutes))
        return generator->calling ? generator->shortfall > 0 : generator->shortfall >= settings->degree_minutes;
    if (generator->calling)
        return measured < generator->aim + settings->hysteresis;
    return measured < generator->aim - settings->hysteresis / 2;
}

static enum generator_mode choose_mode(const struct loop *loop, const struct generator *generator,
                                       const struct scan *scan, bool blocked)
{
    const struct generator_settings *settings = loop->settings;
    const struct image *image = scan->image;
    /* Not so after a restart or blocked outputs, which may have shut its valve. */
    const bool flowing = generator->flowing_ms >= settings->prerun_ms;
    const double stop = image_value_or(image, loop->supply.called_stop, 0);
    if (interlocks_are_tripped(scan, settings->interlock, generator->mode <= GENERATOR_INTERLOCKED) ||
        stop == CALLED_STOP_INTERLOCK)
        return GENERATOR_INTERLOCKED;
    if (!is_on(image->value[loop->on]))
        return GENERATOR_SWITCHED_OFF;
    if (generator->fault.cause)
        return GENERATOR_FAULTY;
    if (generator->start_failed)
        return GENERATOR_START_FAILED;
    if (is_output_lost(settings, image))
        return GENERATOR_OUTPUT_LOST;
    if (is_off_by_hand(image, settings->enable) || !can_flow(settings, image))
        return GENERATOR_OFF_BY_HAND;
    if (blocked)
        return GENERATOR_BLOCKED;
    if (generator->too_hot || stop == CALLED_STOP_TOO_HOT)
        return GENERATOR_TOO_HOT;
    if (generator->enabled && flowing && generator->calling)
        return GENERATOR_HEATING;
    if (generator->enabled && flowing && generator->hold_left_ms > 0)
        return GENERATOR_RUNNING_ON;
    if (generator->aim <= 0)
        return GENERATOR_NO_DEMAND;
    if (!generator->calling)
        return GENERATOR_WARM_ENOUGH;
    if (generator->hold_left_ms > 0)
        return GENERATOR_PAUSING;
    if (!flowing)
        return GENERATOR_PRERUN;
    return GENERATOR_HEATING;
}

/* In %. Outside a cascade it is a PI law, whose integral stays within what the source can give. */
static double choose_power(const struct loop *loop, struct generator *generator, const struct scan *scan,
                           double measured)
{
    const struct generator_settings *settings = loop->settings;
    const double least = 100 * loop->supply.min_power;
    double power = called_power(loop, generator, scan->image);
    if (!generator->enabled) {
        generator->integral = least;
        return 0;
    }
    if (settings->setpoint_output)
        return 100;
    if (generator->mode == GENERATOR_RUNNING_ON)
        return least;
    if (is_bad(power) && is_bad(measured))
        return fmax(least, settings->safe_modulation);
    if (is_bad(power)) {
        const double proportional = 100 * (generator->aim - measured) / settings->band;
        if (generator->integral + proportional < 100)
            generator->integral += proportional * scan->step_ms / (double)settings->integral_time_ms;
        generator->integral = clamp(generator->integral, least, 100);
        power = generator->integral + proportional;
    }
    if (!is_bad(measured))
        power = fmin(power, 100 * (settings->max - measured) / throttle_band);
    return clamp(power, least, 100);
}

void generator_drive(const struct generator *generator, struct image *image, point_id output, double value)
{
    if (!output)
        return;
    *image_automatic(image, output) = value;
    if (generator->mode == GENERATOR_INTERLOCKED)
        image->value[output] = 0;
}

static double scaled_setpoint(const struct generator_settings *settings, const struct generator *generator)
{
    const double *scale = settings->setpoint_scale;
    if (!generator->enabled)
        return 0;
    return clamp(100 * (fmax(generator->aim, settings->min) - scale[0]) / (scale[1] - scale[0]), 0, 100);
}

/* The water flows while heat is asked for, so that the sensor sees it, and then carries off what the metal holds. */
static void circulate(const struct generator_settings *settings, struct generator *generator, const struct scan *scan,
                      bool wanted)
{
    struct image *image = scan->image;
    const bool asked = generator->mode >= GENERATOR_TOO_HOT && generator->aim > 0;
    const bool needed =
        wanted || asked || generator->burning || generator->may_be_on || is_on(image->value[settings->enable]);
    count_down(&generator->overrun_left_ms, settings->pump_overrun_ms, scan->step_ms);
    if (needed)
        generator->overrun_left_ms = settings->pump_overrun_ms;
    const bool flowing = needed || generator->overrun_left_ms > 0;
    const bool moving = flowing && scan->outputs_live && can_flow(settings, image);
    generator->flowing_ms = moving ? generator->flowing_ms + scan->step_ms : 0;
    pump_drive(image, settings->pump, flowing);
    if (settings->valve)
        *image_automatic(image, settings->valve) = flowing;
}

/* A silent device may keep the burner on, so the pause and the pump's overrun begin once it has confirmed the stop. */
static void follow_relay(const struct generator_settings *settings, struct generator *generator,
                         const struct scan *scan)
{
    const struct delivery *relay = &scan->image->delivery[settings->enable];
    if (scan->outputs_live && is_on(scan->image->value[settings->enable]))
        generator->may_be_on = relay->wired;
    else if (!relay->wired || (relay->confirmed && !relay->lost && !is_on(relay->value)))
        generator->may_be_on = false;
    else if (generator->may_be_on && !generator->enabled)
        generator->hold_left_ms = settings->min_off_ms;
}

void generator_outputs_dropped(const struct loop *loop, void *state, const struct dictionary *dictionary)
{
    const struct generator_settings *settings = loop->settings;
    struct generator *generator = state;
    if (is_on(dictionary->info[settings->enable].safe))
        return;
    if (generator->enabled)
        generator->hold_left_ms = settings->min_off_ms;
    generator->enabled = false;
    generator->flowing_ms = 0;
}

static void publish(const struct loop *loop, const struct generator *generator, struct image *image)
{
    image->value[loop->target] = generator->aim;
    image->value[loop->result] = generator->power;
    image->value[loop->supply.ready] = generator->mode >= GENERATOR_TOO_HOT;
    image->value[loop->supply.hours] = generator->hours;
    image->value[generator_point(loop, GENERATOR_STARTS)] = (double)generator->starts;
}

void generator_step(const struct loop *loop, struct generator *generator, const struct scan *scan,
                    const struct generator_request *request)
{
    const struct generator_settings *settings = loop->settings;
    struct image *image = scan->image;
    const double measured = sensor_read(scan, settings->sensor);
    const double water = water_temperature(loop, scan);
    const double highest_aim = settings->max - settings->hysteresis / 2;
    count_running(settings, generator, scan);
    watch_start(settings, generator, scan, water);
    loop_alarm_follow(&loop->alarms[0], &generator->fault, is_on(image_value_or(image, settings->fault, 0)), scan);
    loop_alarm_follow(&loop->alarms[1], &generator->no_start, generator->start_failed, scan);
    count_down(&generator->hold_left_ms, generator->enabled ? settings->min_on_ms : settings->min_off_ms,
               scan->step_ms);

    generator->aim = request->flow > 0 ? clamp(request->flow, settings->min, highest_aim) : 0;
    generator->by_itself = request->by_itself;
    generator->too_hot = water >= settings->max - (generator->too_hot ? settings->hysteresis : 0);
    sum_shortfall(settings, generator, measured, scan->step_s);
    if (!scan_is_awaited(scan, settings->sensor))
        generator->calling = wants_heat(loop, generator, image, measured);
    generator->mode = choose_mode(loop, generator, scan, request->blocked);
    const bool enabled = generator->mode >= GENERATOR_RUNNING_ON;
    if (enabled != generator->enabled)
        generator->hold_left_ms = enabled ? settings->min_on_ms : settings->min_off_ms;
    generator->enabled = enabled;
    generator->power = choose_power(loop, generator, scan, measured);

    generator_drive(generator, image, settings->enable, enabled);
    generator_drive(generator, image, settings->modulation, generator->power);
    generator_drive(generator, image, settings->setpoint_output, scaled_setpoint(settings, generator));
    follow_relay(settings, generator, scan);
    circulate(settings, generator, scan, request->circulate);
    publish(loop, generator, image);
}
