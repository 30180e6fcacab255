#include "loops/heat_pump/heat_pump.h"

#include "core/process/sensor.h"
#include "loops/pump.h"

#define OWN struct heat_pump_settings

/* The four states of SG-Ready, by their numbers there. */
enum grid { GRID_BLOCKED = 1, GRID_NORMAL, GRID_RAISED, GRID_FORCED };

enum { GRID_HOLD_MS = 10 * MINUTE_MS, SG_READY_LONGEST_BLOCK_MS = 2 * HOUR_MS };
static const double outdoor_hysteresis = 2;

struct heat_pump {
    struct generator generator;
    int64_t grid; /* enum grid; 0 before the first scan */
    int64_t grid_hold_ms, block_asked_ms;
    bool too_cold, backup;
    int64_t short_ms; /* for which the compressor has not kept up */
    double backup_hours;
};

static const struct family points[] = {
    GENERATOR_FAMILIES("HEATPUMP", POINT_HEAT_PUMP, HEAT_PUMPS, "heatpump"),
    {"HEATPUMP_BACKUP", POINT_HEAT_PUMP_BACKUP_HOURS, HEAT_PUMPS, TRAIT_YIELDS_NAME, "backup's running time",
     .unit = "h"},
    {"HEATPUMP_GRID", POINT_HEAT_PUMP_GRID, HEAT_PUMPS, TRAIT_YIELDS_NAME,
     .meaning = "SG-Ready state: 1 blocked, 2 normal, 3 raised, 4 forced"},
    {0},
};

static const struct setting keys[] = {
    GENERATOR_LIMITS(OWN, "10", "60", "2", "4", "10m", "10m"),
    POINT(OWN, outdoor, .use = USE_READ_NUMBER),
    NUMBER(OWN, outdoor_min, .fallback = "-20", .low = -40, .high = 20, .unit = "°C", .may_be_off = true),
    POINT(OWN, backup, .use = USE_DRIVE_RELAY),
    NUMBER(OWN, backup_power, .fallback = "6", .low = 0.1, .high = 10000, .unit = "kW"),
    NUMBER(OWN, backup_below, .fallback = "0", .low = -40, .high = 40, .unit = "°C", .may_be_off = true),
    DURATION(OWN, backup_delay, .fallback = "30m", .high = DAY_MS),
    POINT(OWN, block, .use = USE_READ),
    POINT(OWN, raise, .use = USE_READ),
    POINT(OWN, force, .use = USE_READ),
    NUMBER(OWN, raise_by, .fallback = "5", .high = 30, .unit = "K"),
    DURATION(OWN, longest_block, .fallback = "off", .low = GRID_HOLD_MS, .high = DAY_MS, .may_be_off = true),
    POINT(OWN, sg_ready, .use = USE_DRIVE_RELAY),
    {0},
};

static const struct retained_field retained[] = {
    GENERATOR_RETAINED(struct heat_pump),
    RETAINED_COUNT(struct heat_pump, grid, "grid"),
    RETAINED_COUNT(struct heat_pump, grid_hold_ms, "grid_hold"),
    RETAINED_COUNT(struct heat_pump, block_asked_ms, "blocked"),
    RETAINED_COUNT(struct heat_pump, short_ms, "short"),
    RETAINED_FLAG(struct heat_pump, too_cold, "too_cold"),
    RETAINED_FLAG(struct heat_pump, backup, "backup"),
    RETAINED_TOTAL(struct heat_pump, backup_hours, "backup_hours", RETAINED_AS_NUMBER),
    {0},
};

static const struct alarm_kind alarms[] = {GENERATOR_ALARMS(struct heat_pump, POINT_HEAT_PUMP, HEAT_PUMPS), {0}};

static void check(const struct loop *loop, struct reader *reader)
{
    const struct heat_pump_settings *settings = loop->settings;
    const struct section *section = loop->section;
    if (settings->sg_ready[0] && !settings->sg_ready[1])
        settings_error(reader, section, "sg_ready", "expected two relays (o1 o2)");
    if (settings->backup && !settings->generator.sensor)
        settings_error(reader, section, "backup", "it needs a sensor in the flow, after the heater");
    if (!settings->outdoor && section_entry(section, "outdoor_min") && !is_bad(settings->outdoor_min))
        settings_error(reader, section, "outdoor_min", "it needs outdoor");
    if (!settings->outdoor && section_entry(section, "backup_below") && !is_bad(settings->backup_below))
        settings_error(reader, section, "backup_below", "it needs outdoor");
}

static void read_heat_pump(struct loop *loop, struct reader *reader, bool sound)
{
    struct heat_pump_settings *settings = loop->settings;
    generator_read(loop, reader, sound);
    if (sound)
        check(loop, reader);
    if (settings->sg_ready[0] && !section_entry(loop->section, "longest_block"))
        settings->longest_block_ms = SG_READY_LONGEST_BLOCK_MS;
    sensor_give_role(reader, settings->outdoor, ROLE_OUTDOOR);
    loop->recorded[3] = loop_point(loop, POINT_HEAT_PUMP_GRID);
    loop->recorded[4] = settings->backup ? loop_point(loop, POINT_HEAT_PUMP_BACKUP_HOURS) : POINT_NONE;
}

/* A signal that cannot be read asks for nothing, so that the heating goes on. */
static bool is_signalled(const struct image *image, point_id signal)
{
    return is_on(image_value_or(image, signal, 0));
}

static enum grid asked_grid(const struct heat_pump_settings *settings, const struct heat_pump *pump,
                            const struct image *image)
{
    const bool overdue = settings->longest_block_ms && pump->block_asked_ms > settings->longest_block_ms;
    if (is_signalled(image, settings->block))
        return overdue ? GRID_NORMAL : GRID_BLOCKED;
    if (is_signalled(image, settings->force))
        return GRID_FORCED;
    if (is_signalled(image, settings->raise))
        return GRID_RAISED;
    return GRID_NORMAL;
}

/* SG-Ready holds each state for a while. A block is the utility's right, and never waits. */
static void follow_grid(const struct heat_pump_settings *settings, struct heat_pump *pump, const struct scan *scan)
{
    struct image *image = scan->image;
    pump->block_asked_ms = is_signalled(image, settings->block) ? pump->block_asked_ms + scan->step_ms : 0;
    pump->grid_hold_ms = (int64_t)clamp((double)pump->grid_hold_ms - scan->step_ms, 0, GRID_HOLD_MS);
    const enum grid asked = asked_grid(settings, pump, image);
    if (pump->grid < GRID_BLOCKED || pump->grid > GRID_FORCED)
        pump->grid = GRID_NORMAL;
    if (asked != pump->grid && (asked == GRID_BLOCKED || !pump->grid_hold_ms)) {
        pump->grid = asked;
        pump->grid_hold_ms = settings->sg_ready[0] ? GRID_HOLD_MS : 0;
    }
}

static void drive_contacts(const struct heat_pump_settings *settings, const struct heat_pump *pump, struct image *image)
{
    const enum generator_mode mode = pump->generator.mode;
    const bool may_heat_more = mode > GENERATOR_TOO_HOT;
    const bool forced = may_heat_more && pump->grid == GRID_FORCED;
    const bool raised = may_heat_more && pump->grid == GRID_RAISED;
    *image_automatic(image, settings->sg_ready[0]) = forced || pump->grid == GRID_BLOCKED;
    *image_automatic(image, settings->sg_ready[1]) = forced || raised;
}

static double wanted_flow(const struct heat_pump_settings *settings, const struct heat_pump *pump, double demand)
{
    if (pump->grid == GRID_FORCED)
        return settings->generator.max;
    if (pump->grid == GRID_RAISED && demand > 0)
        return demand + settings->raise_by;
    return demand;
}

/* The heater serves the demand alone, never a raised or forced setpoint. */
static bool wants_backup(const struct loop *loop, struct heat_pump *pump, const struct scan *scan, double demand)
{
    const struct heat_pump_settings *settings = loop->settings;
    const struct generator_settings *limits = &settings->generator;
    const struct generator *generator = &pump->generator;
    const double shortfall = fmin(demand, generator->aim) - sensor_read(scan, limits->sensor);
    const bool cold = demand > 0 && shortfall > (pump->backup ? 0 : limits->hysteresis);
    pump->short_ms = cold && generator->enabled ? pump->short_ms + scan->step_ms : 0;
    if (!cold)
        return false;
    if (generator->mode <= GENERATOR_SWITCHED_OFF)
        return false;
    if (pump->grid == GRID_BLOCKED)
        return false;
    if (limits->pump && pump_is_lost(scan->image, limits->pump))
        return false;
    if (limits->valve && scan->image->delivery[limits->valve].lost)
        return false;
    if (generator->mode < GENERATOR_TOO_HOT)
        return true; /* the compressor cannot run */
    if (sensor_read(scan, settings->outdoor) > settings->backup_below)
        return false;
    return pump->short_ms > settings->backup_delay_ms;
}

static void drive_backup(const struct loop *loop, struct heat_pump *pump, const struct scan *scan, double demand)
{
    const struct heat_pump_settings *settings = loop->settings;
    const struct delivery *relay = &scan->image->delivery[settings->backup];
    if (relay->wired ? is_on(relay->value) && !relay->lost : is_on(scan->image->value[settings->backup]))
        pump->backup_hours += scan->step_s / 3600;
    pump->backup = wants_backup(loop, pump, scan, demand);
    const bool flowing = pump->generator.flowing_ms > settings->generator.prerun_ms;
    generator_drive(&pump->generator, scan->image, settings->backup, pump->backup && flowing);
}

/* While the heater stands in for the compressor, the water flows between its runs too, so that the sensor sees it. */
static bool needs_flow(const struct heat_pump_settings *settings, const struct heat_pump *pump,
                       const struct image *image, double demand)
{
    if (!settings->backup)
        return false;
    if (pump->backup || is_on(image->value[settings->backup]))
        return true;
    return demand > 0 && pump->generator.mode > GENERATOR_SWITCHED_OFF && pump->grid != GRID_BLOCKED;
}

static void step(const struct loop *loop, void *state, const struct scan *scan)
{
    const struct heat_pump_settings *settings = loop->settings;
    struct heat_pump *pump = state;
    const double demand = demand_highest(loop, scan->image, settings->generator.margin);
    const double outdoor = sensor_read(scan, settings->outdoor);
    follow_grid(settings, pump, scan);
    pump->too_cold = outdoor < settings->outdoor_min + (pump->too_cold ? outdoor_hysteresis : 0);
    generator_step(loop, &pump->generator, scan,
                   &(struct generator_request){.flow = wanted_flow(settings, pump, demand),
                                               .blocked = pump->too_cold || pump->grid == GRID_BLOCKED,
                                               .circulate = needs_flow(settings, pump, scan->image, demand),
                                               .by_itself = pump->grid == GRID_FORCED});
    if (settings->backup)
        drive_backup(loop, pump, scan, demand);
    if (settings->sg_ready[0])
        drive_contacts(settings, pump, scan->image);
    scan->image->value[loop_point(loop, POINT_HEAT_PUMP_BACKUP_HOURS)] = pump->backup_hours;
    scan->image->value[loop_point(loop, POINT_HEAT_PUMP_GRID)] = (double)pump->grid;
}

static void explain_grid(const struct heat_pump_settings *settings, const struct heat_pump *pump, bool decides,
                         struct branch at)
{
    static const char *const states[] = {"not known", "blocked", "normal", "raised", "forced"};
    static const char *const roles[] = {"block", "raise", "force"};
    const point_id signals[] = {settings->block, settings->raise, settings->force};
    const struct branch under =
        explain(at, decides, "the grid's state is %s%s", states[(int)clamp((double)pump->grid, 0, GRID_FORCED)],
                pump->grid_hold_ms > 0 ? ", and is being held" : "");
    for (size_t i = 0; i < COUNT(signals); i++)
        if (signals[i])
            explain_point(under, true, roles[i], signals[i]);
}

static bool explain_heat_pump(const struct loop *loop, const void *state, point_id point, bool decides,
                              struct branch at)
{
    const struct heat_pump_settings *settings = loop->settings;
    const struct heat_pump *pump = state;
    const bool contact = point == settings->sg_ready[0] || point == settings->sg_ready[1];
    if (contact || point == loop_point(loop, POINT_HEAT_PUMP_GRID)) {
        explain_grid(settings, pump, decides, at);
        return true;
    }
    if (point == settings->backup || point == loop_point(loop, POINT_HEAT_PUMP_BACKUP_HOURS))
        explain(at, decides, "the backup %s; the compressor has been short of heat for %s",
                pump->backup ? "is needed" : "rests", duration_text(pump->short_ms).text);
    else if (!generator_owns(loop, point))
        return false;
    const struct branch under = generator_explain_mode(loop, &pump->generator, decides, at);
    if (pump->too_cold)
        sensor_explain(explain(under, true, "it is colder than outdoor_min, %g °C", settings->outdoor_min), true,
                       "outdoor", settings->outdoor);
    if (pump->grid != GRID_NORMAL)
        explain_grid(settings, pump, true, under);
    return true;
}

const struct loop_kind heat_pump_kind = {
    .section = "heatpump",
    .symbol = "heat_pump",
    .count = HEAT_PUMPS,
    .listing_order = 54,
    .abbreviation = "TČ",
    .title = TRANSLATABLE("Heat pumps"),
    .settings = keys,
    .settings_size = sizeof(struct heat_pump_settings),
    .state_size = sizeof(struct heat_pump),
    .families = points,
    .retained = retained,
    .alarms = alarms,
    .read = read_heat_pump,
    .connect = generator_connect,
    .advise = generator_advise,
    .step = step,
    .outputs_dropped = generator_outputs_dropped,
    .explain = explain_heat_pump,
    .view = generator_view,
};
