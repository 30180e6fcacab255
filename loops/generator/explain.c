#include "core/process/sensor.h"
#include "loops/generator/generator.h"

static const struct {
    const char *name, *reason;
} modes[] = {
    [GENERATOR_STARTING] = {"starting", "has not been scanned yet"},
    [GENERATOR_INTERLOCKED] = {"interlocked", "is stopped by an interlock"},
    [GENERATOR_SWITCHED_OFF] = {"off", "is switched off"},
    [GENERATOR_FAULTY] = {"fault", "reports a fault"},
    [GENERATOR_START_FAILED] = {"no start", "failed to start"},
    [GENERATOR_OUTPUT_LOST] = {"output lost", "is stopped, since one of its outputs or its pump is lost"},
    [GENERATOR_OFF_BY_HAND] = {"off", "is stopped, since its enable, pump or valve is off by hand"},
    [GENERATOR_BLOCKED] = {"blocked", "is blocked"},
    [GENERATOR_TOO_HOT] = {"too hot", "is stopped, since the water has reached max"},
    [GENERATOR_NO_DEMAND] = {"no demand", "rests, since no heat is asked of it"},
    [GENERATOR_WARM_ENOUGH] = {"warm enough", "rests, since its water is warm enough"},
    [GENERATOR_PAUSING] = {"pausing", "waits for the end of min_off"},
    [GENERATOR_PRERUN] = {"prerun", "waits for the water to flow"},
    [GENERATOR_RUNNING_ON] = {"running on", "runs to the end of min_on"},
    [GENERATOR_HEATING] = {"heating", "heats"},
};

static void explain_if_named(struct branch at, bool decides, const char *role, point_id point)
{
    if (point)
        explain_point(at, decides, role, point);
}

struct branch generator_explain_mode(const struct loop *loop, const struct generator *generator, bool decides,
                                     struct branch at)
{
    const struct generator_settings *settings = loop->settings;
    const enum generator_mode mode = generator->mode;
    const bool stopped = mode == GENERATOR_INTERLOCKED || mode == GENERATOR_TOO_HOT;
    const struct branch under =
        explain(at, decides || mode == GENERATOR_INTERLOCKED, "[%s] %s", loop->section->title, modes[mode].reason);
    if (mode == GENERATOR_INTERLOCKED)
        interlocks_explain(settings->interlock, under);
    if (stopped)
        explain_if_named(under, true, "its cascade", loop->supply.called_stop);
    if (mode == GENERATOR_SWITCHED_OFF)
        explain_point(under, true, "switch", loop->on);
    if (mode == GENERATOR_FAULTY)
        explain_if_named(under, true, "fault", settings->fault);
    if (mode == GENERATOR_START_FAILED)
        explain_if_named(under, true, "running", settings->running);
    if (mode == GENERATOR_PAUSING || mode == GENERATOR_RUNNING_ON)
        explain(under, true, "%s are left", duration_text(generator->hold_left_ms).text);
    if (!generator->enabled && generator->aim <= 0 && generator->overrun_left_ms > 0)
        explain(under, false, "its water flows for another %s", duration_text(generator->overrun_left_ms).text);
    if (settings->sensor)
        sensor_explain(under, mode >= GENERATOR_TOO_HOT && mode != GENERATOR_NO_DEMAND, "measured", settings->sensor);
    if (mode == GENERATOR_HEATING)
        explain_if_named(under, true, "power called for", loop->supply.called_power);
    if (mode > GENERATOR_TOO_HOT)
        demand_explain(loop, explain(under, true, "it aims for %s °C", number_rounded(generator->aim, 1).text));
    return under;
}

bool generator_owns(const struct loop *loop, point_id point)
{
    const struct generator_settings *settings = loop->settings;
    const point_id outputs[] = {settings->enable, settings->modulation, settings->setpoint_output, settings->pump,
                                settings->valve};
    for (size_t i = 0; i < COUNT(outputs); i++)
        if (point == outputs[i])
            return true;
    for (int which = GENERATOR_AIM; which < GENERATOR_POINTS; which++)
        if (point == generator_point(loop, (enum generator_point)which))
            return true;
    return false;
}

struct loop_view generator_view(const struct loop *loop, const void *state, const struct image *image)
{
    const struct generator *generator = state;
    const point_id sensor = loop->sensor || !loop->supply.cascade ? loop->sensor : loop->supply.cascade->sensor;
    return (struct loop_view){modes[generator->mode].name, generator->aim, image_value_or(image, sensor, BAD)};
}
