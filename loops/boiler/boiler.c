#include "loops/boiler/boiler.h"

#include "core/process/sensor.h"
#include "loops/pump.h"

static const double return_band = 5;           /* K over return_min in which the protection lets go */
static const double least_return_opening = 10; /* %, so that some heat always leaves */
static const double stage2_on_power = 95;      /* % */

struct boiler {
    struct generator generator;
    bool stage2, bypassing;
    int64_t stage2_wanted_ms;
};

static const struct family points[] = {GENERATOR_FAMILIES("BOILER", POINT_BOILER, BOILERS, "boiler"), {0}};

static const struct setting keys[] = {
    GENERATOR_LIMITS(struct boiler_settings, "100", "90", "5", "6", "5m", "5m"),
    POINT(struct boiler_settings, stage2, .use = USE_DRIVE_RELAY),
    NUMBER(struct boiler_settings, stage1_power, .fallback = "60", .low = 10, .high = 90, .unit = "%"),
    DURATION(struct boiler_settings, stage2_delay, .fallback = "3m", .high = HOUR_MS),
    POINT(struct boiler_settings, return_sensor, .use = USE_READ_NUMBER),
    NUMBER(struct boiler_settings, return_min, .fallback = "off", .low = 20, .high = 90, .unit = "°C",
           .may_be_off = true),
    POINT(struct boiler_settings, bypass_pump, .use = USE_DRIVE_PUMP),
    POINT(struct boiler_settings, return_valve, .use = USE_DRIVE),
    {0},
};

static const struct retained_field retained[] = {
    GENERATOR_RETAINED(struct boiler),
    RETAINED_FLAG(struct boiler, stage2, "stage2"),
    {0},
};

static const struct alarm_kind alarms[] = {GENERATOR_ALARMS(struct boiler, POINT_BOILER, BOILERS), {0}};

static void check(const struct loop *loop, struct reader *reader)
{
    const struct boiler_settings *settings = loop->settings;
    const struct section *section = loop->section;
    const bool protects = !is_bad(settings->return_min), has_means = settings->bypass_pump || settings->return_valve;
    if (settings->stage2 && (settings->generator.modulation || settings->generator.setpoint_output))
        settings_error(reader, section, "stage2", "a boiler with two stages has no modulation or setpoint_output");
    if (settings->return_valve && !point_in(settings->return_valve, POINT_DA, ANALOG_OUTPUTS))
        settings_error(reader, section, "return_valve", "expected a DA point");
    if (protects && !(settings->return_sensor && has_means))
        settings_error(reader, section, "return_min", "it needs return_sensor, and bypass_pump or return_valve");
    if (has_means && !protects)
        settings_error(reader, section, settings->bypass_pump ? "bypass_pump" : "return_valve", "it needs return_min");
    if (settings->return_min + 2 * return_band > settings->generator.max)
        settings_error(reader, section, "return_min", "it must be at least %g K below max", 2 * return_band);
}

static void read_boiler(struct loop *loop, struct reader *reader, bool sound)
{
    const struct boiler_settings *settings = loop->settings;
    generator_read(loop, reader, sound);
    if (sound)
        check(loop, reader);
    sensor_give_role(reader, settings->return_sensor, ROLE_WATER);
    loop->recorded[3] = settings->return_sensor;
    if (settings->stage2)
        loop->supply.min_power = settings->stage1_power / 100;
}

static void drive_stage2(const struct boiler_settings *settings, struct boiler *boiler, const struct scan *scan)
{
    const double power = boiler->generator.power;
    boiler->stage2_wanted_ms = power >= stage2_on_power ? boiler->stage2_wanted_ms + scan->step_ms : 0;
    if (power < settings->stage1_power + 1)
        boiler->stage2 = false;
    else if (boiler->stage2_wanted_ms > settings->stage2_delay_ms)
        boiler->stage2 = true;
    generator_drive(&boiler->generator, scan->image, settings->stage2, boiler->stage2);
}

/* Cold return water makes the flue gas condense in a boiler that is not built for it. With a bad sensor the pump runs
 * and the valve opens, so that the heating goes on. */
static void protect_return(const struct boiler_settings *settings, struct boiler *boiler, const struct scan *scan)
{
    const double excess = sensor_read(scan, settings->return_sensor) - settings->return_min;
    const bool firing = boiler->generator.enabled || boiler->generator.burning;
    boiler->bypassing = firing && (is_bad(excess) || excess < (boiler->bypassing ? return_band : 0));
    pump_drive(scan->image, settings->bypass_pump, boiler->bypassing);
    if (!settings->return_valve)
        return;
    double opening = 100;
    if (firing && !is_bad(excess))
        opening = clamp(100 * excess / (2 * return_band), least_return_opening, 100);
    *image_automatic(scan->image, settings->return_valve) = opening;
}

static void step(const struct loop *loop, void *state, const struct scan *scan)
{
    const struct boiler_settings *settings = loop->settings;
    struct boiler *boiler = state;
    double flow = demand_highest(loop, scan->image, settings->generator.margin);
    if (flow > 0 && !is_bad(settings->return_min))
        flow = fmax(flow, settings->return_min + 2 * return_band);
    generator_step(loop, &boiler->generator, scan, &(struct generator_request){.flow = flow});
    if (settings->stage2)
        drive_stage2(settings, boiler, scan);
    if (!is_bad(settings->return_min))
        protect_return(settings, boiler, scan);
}

static bool explain_boiler(const struct loop *loop, const void *state, point_id point, bool decides, struct branch at)
{
    const struct boiler_settings *settings = loop->settings;
    const struct boiler *boiler = state;
    if (point == settings->bypass_pump || point == settings->return_valve)
        sensor_explain(explain(at, decides, "the return is kept over %g °C while it fires", settings->return_min), true,
                       "return", settings->return_sensor);
    else if (point == settings->stage2)
        explain(at, decides, "stage 2 starts after %s at full power and stops at %g %%; %s %% is wanted",
                duration_text(settings->stage2_delay_ms).text, settings->stage1_power,
                number_rounded(boiler->generator.power, 0).text);
    else if (!generator_owns(loop, point))
        return false;
    generator_explain_mode(loop, &boiler->generator, decides, at);
    return true;
}

const struct loop_kind boiler_kind = {
    .section = "boiler",
    .symbol = "boiler",
    .count = BOILERS,
    .listing_order = 52,
    .abbreviation = "K",
    .title = TRANSLATABLE("Boilers"),
    .settings = keys,
    .settings_size = sizeof(struct boiler_settings),
    .state_size = sizeof(struct boiler),
    .families = points,
    .retained = retained,
    .alarms = alarms,
    .read = read_boiler,
    .connect = generator_connect,
    .advise = generator_advise,
    .step = step,
    .outputs_dropped = generator_outputs_dropped,
    .explain = explain_boiler,
    .view = generator_view,
};
