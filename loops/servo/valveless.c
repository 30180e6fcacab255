#include "loops/servo/valveless.h"

#include "loops/pump.h"

static const struct setting keys[] = {
    POINT(struct servo_settings, pump, .use = USE_DRIVE_PUMP, .required = true),
    POINT(struct servo_settings, interlock, .use = USE_READ),
    DURATION(struct servo_settings, pump_overrun, .fallback = "5m", .high = DAY_MS),
    {0},
};

bool valveless_is_stated(const struct section *section)
{
    return section_entry(section, "pump") && !section_entry(section, "valve");
}

void valveless_read(struct servo_settings *settings, struct reader *reader, struct section *section, point_id sensor)
{
    static const char *const valve_keys[] = {"travel",        "shortest_pulse", "smallest_move",   "safe_position",
                                             "integral_time", "gain",           "derivative_time", "dead_band"};
    settings->sensor = sensor;
    settings_read(reader, section, keys, settings);
    for (size_t i = 0; i < COUNT(valve_keys); i++) {
        struct entry *entry = section_entry(section, valve_keys[i]);
        if (!entry)
            continue;
        entry->used = true;
        settings_error(reader, section, valve_keys[i], "it needs a valve");
    }
}

static enum servo_mode choose_mode(const struct servo_settings *settings, const struct scan *scan,
                                   const struct demand *demand)
{
    if (image_by_hand(scan->image, settings->pump))
        return SERVO_BY_HAND;
    return servo_automatic_mode(settings, scan, demand, pump_is_lost(scan->image, settings->pump));
}

void valveless_step(struct servo *servo, const struct servo_settings *settings, const struct scan *scan,
                    const struct demand *demand, enum pumping pumping)
{
    const bool called = demand->on && pumping == PUMPING_WANTED;
    const bool stir = demand->stir && pumping != PUMPING_FORBIDDEN;
    if (pumping == PUMPING_FORBIDDEN)
        servo->overrun_left_ms = servo->exercise.idle_ms = 0;
    /* The servo brings the interlock, the overrun and the exercise. What it writes to the absent valve is undone. */
    servo_step(servo, settings, scan, &(struct demand){.on = called, .stir = stir, .measured = BAD});
    scan->image->value[POINT_NONE] = 0;
    if (servo->mode != SERVO_INTERLOCKED)
        servo->mode = choose_mode(settings, scan, demand);
    servo->running = demand->on;
    servo->wanted = called && servo->mode != SERVO_INTERLOCKED;
    servo->valve.position = servo->wanted;
}

void valveless_explain(const struct servo *servo, const struct servo_settings *settings, struct branch at)
{
    if (servo->wanted == 0 && servo->overrun_left_ms > 0)
        explain(at, true, "the pump runs on for %s more", duration_text(servo->overrun_left_ms).text);
    if (servo->exercise.phase == EXERCISE_PUMP)
        explain(at, true, "exercising its pump, after standing for %s", duration_text(settings->exercise_ms).text);
    if (settings->interlock)
        explain_point(at, servo->mode == SERVO_INTERLOCKED, "interlock", settings->interlock);
}
