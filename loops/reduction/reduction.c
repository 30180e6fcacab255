#include "loops/reduction/reduction.h"

#include "loops/activity.h"
#include "loops/on_off.h"
#include "loops/servo/fixed.h"

static const struct family points[] = {
    {"REDP", POINT_REDP, REDUCTION_LOOPS, TRAIT_WRITABLE, "RED setpoint", NULL, 0, 10000, 0, "red", "setpoint"},
    {"RED_ON", POINT_RED_ON, REDUCTION_LOOPS, TRAITS_OF_SWITCH, "RED loop on", NULL, 0, 1, 1, "red", "on"},
    {"RED_VALVE", POINT_RED_VALVE, REDUCTION_LOOPS, 0, "valve position", .unit = "%"},
    {"REGRED", POINT_REGRED, 1, TRAITS_OF_SWITCH, "all RED loops on", NULL, 0, 1, 1, "station", "reduction"},
    {"RED_AIM", POINT_RED_AIM, REDUCTION_LOOPS, TRAIT_YIELDS_NAME, .meaning = "setpoint that the loop aims for"},
    {"RED_STATE", POINT_RED_STATE, REDUCTION_LOOPS, TRAIT_YIELDS_NAME, .meaning = "what the loop is doing"},
    {0},
};

static const struct setting tuning[] = {
    NUMBER(struct fixed_settings, setpoint, .required = true),
    SERVO_TUNING(struct fixed_settings, "5", "30s", "0.02", "0.5", "0"),
    {0},
};

static void read_loop(struct loop *loop, struct reader *reader, bool sound)
{
    (void)sound;
    fixed_read(loop, reader, tuning, (struct fixed_points){POINT_REDP, POINT_RED_ON, POINT_REGRED, POINT_RED_VALVE});
    struct point_info *info = reader->dictionary->info;
    info[loop_point(loop, POINT_RED_AIM)].unit = info[loop->setpoint].unit;
    loop->activity = loop_point(loop, POINT_RED_STATE);
    enum sensor_quantity quantity = sensor_quantity(reader, loop->sensor);
    if (quantity == QUANTITY_UNSTATED)
        quantity = sensor_quantity(reader, loop->setpoint);
    if (loop->sensor && quantity == QUANTITY_CELSIUS)
        fixed_take_for_water(loop, reader);
}

static enum activity intended(const struct fixed_loop *fixed, bool enabled)
{
    if (!enabled)
        return ACTIVITY_OFF;
    return fixed->setback != 0 ? ACTIVITY_SETBACK : ACTIVITY_HEATING;
}

static void step(const struct loop *loop, void *state, const struct scan *scan)
{
    struct fixed_loop *fixed = state;
    const bool enabled = fixed_aim(loop, fixed, scan->image);
    servo_step(&fixed->servo, loop->servo, scan,
               &(struct demand){.on = enabled, .setpoint = fixed->wanted, .measured = sensor_read(scan, loop->sensor)});
    scan->image->value[loop_point(loop, POINT_RED_AIM)] = servo_needs_heat(&fixed->servo) ? fixed->wanted : 0;
    scan->image->value[loop->activity] = activity_of(&fixed->servo, intended(fixed, enabled));
}

static void explain_setpoint(const struct loop *loop, const void *state, struct branch at)
{
    const struct fixed_loop *fixed = state;
    fixed_explain_terms(loop, fixed, true,
                        explain(at, true, "setpoint in force: %s", number_rounded(fixed->wanted, 3).text));
}

static bool explain_loop(const struct loop *loop, const void *state, point_id point, bool decides, struct branch at)
{
    const struct fixed_loop *fixed = state;
    if (point == loop->activity || point == loop_point(loop, POINT_RED_AIM)) {
        const struct branch under = loop_explain_state(loop, servo_mode_name(fixed->servo.mode), decides, at);
        if (servo_needs_heat(&fixed->servo))
            explain_setpoint(loop, state, under);
        return true;
    }
    return fixed_explain(&(struct servo_subject){loop, state, &fixed->servo, explain_setpoint, NULL}, point, decides,
                         at);
}

const struct loop_kind reduction_kind = {
    .section = "red",
    .symbol = "load",
    .count = REDUCTION_LOOPS,
    .listing_order = 30,
    .abbreviation = "RED",
    .title = TRANSLATABLE("Reduction RED"),
    .heading = TRANSLATABLE("REDUCTION RED"),
    .setpoint_title = TRANSLATABLE("Setpoint"),
    .menu_key = '4',
    .lamp = LOOP_LAMP_HOT_WATER,
    .settings = fixed_settings,
    .settings_size = sizeof(struct fixed_settings),
    .state_size = sizeof(struct fixed_loop),
    .servo_offset = offsetof(struct fixed_loop, servo),
    .families = points,
    .read = read_loop,
    .connect = fixed_connect,
    .step = step,
    .explain = explain_loop,
    .view = fixed_view,
};
