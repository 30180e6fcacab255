#include "loops/hot_water/circulation.h"

#include "loops/pump.h"

static const struct setting keys[] = {
    POINT(struct circulation_settings, circulation, .use = USE_DRIVE_PUMP),
    POINT(struct circulation_settings, circulation_schedule, .use = USE_READ),
    {0},
};

void circulation_read(struct circulation_settings *settings, struct reader *reader, struct section *section)
{
    if (settings_read(reader, section, keys, settings) && settings->circulation_schedule && !settings->circulation)
        settings_error(reader, section, "circulation_schedule", "it needs a circulation pump");
}

static enum circulation choose(const struct circulation_settings *settings, const struct image *image,
                               struct circulation_call call)
{
    if (call.interlocked)
        return CIRCULATION_INTERLOCKED;
    if (!call.on)
        return CIRCULATION_LOOP_OFF;
    if (call.legionella)
        return CIRCULATION_LEGIONELLA;
    if (is_on(image_value_or(image, settings->circulation_schedule, 1)))
        return CIRCULATION_SCHEDULED;
    return CIRCULATION_RESTING;
}

enum circulation circulation_step(const struct circulation_settings *settings, struct image *image,
                                  struct circulation_call call)
{
    const enum circulation reason = choose(settings, image, call);
    if (reason == CIRCULATION_INTERLOCKED)
        pump_lock_out(image, settings->circulation);
    else
        pump_drive(image, settings->circulation, reason == CIRCULATION_LEGIONELLA || reason == CIRCULATION_SCHEDULED);
    return reason;
}

void circulation_explain(enum circulation reason, const struct circulation_settings *settings, struct branch at)
{
    static const char *const texts[] = {
        [CIRCULATION_LOOP_OFF] = "it stands, as the loop is off",
        [CIRCULATION_INTERLOCKED] = "it is stopped by the interlock",
        [CIRCULATION_LEGIONELLA] = "it runs for the legionella cycle",
        [CIRCULATION_SCHEDULED] = "it runs, as the loop is on",
        [CIRCULATION_RESTING] = "it stands outside its schedule",
    };
    explain(at, true, "%s", texts[reason]);
    if (settings->circulation_schedule)
        explain_point(at, reason == CIRCULATION_SCHEDULED || reason == CIRCULATION_RESTING, "schedule",
                      settings->circulation_schedule);
}
