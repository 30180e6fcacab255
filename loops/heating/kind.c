/* The ÚT loops' row in the table of kinds. */
#include "loops/heating/heating.h"

enum { WINDOWS = WINDOW_TYPES * HEATING_LOOPS };

#define COEFFICIENT(window, number, initial)                                                                           \
    {                                                                                                                  \
        "UC" #number #window, POINT_UC_OF((window)-1, (number)-1), HEATING_LOOPS, TRAITS_OF_PARAMETER,                 \
            "coefficient of a window's horizon", NULL, -10, 10, initial, "ut", "window" #window "_horizon"             \
    }
#define HORIZON(window) COEFFICIENT(window, 1, 0.1), COEFFICIENT(window, 2, 0), COEFFICIENT(window, 3, 0)

static const struct family points[] = {
    {"TVP", POINT_TVP, HEATING_LOOPS, 0, "wanted flow temperature", .unit = "°C"},
    {"UT_UTL", POINT_UT_UTL, HEATING_LOOPS, TRAITS_OF_CELL, "setback of the flow from gates", "K", .low = -100,
     .high = 100},
    {"UTL_JE", POINT_UTL_JE, HEATING_LOOPS, TRAIT_BINARY, .meaning = "setback in force"},
    {"UT_ROOM", POINT_UT_ROOM, HEATING_LOOPS, TRAIT_WRITABLE, "wanted room temperature", "°C", 5, 35, 21, "ut", "room"},
    {"UT_ON", POINT_UT_ON, HEATING_LOOPS, TRAITS_OF_SWITCH, "heating loop on", NULL, 0, 1, 1, "ut", "on"},
    {"UT_VALVE", POINT_UT_VALVE, HEATING_LOOPS, 0, "valve position", .unit = "%"},
    {"UT_SUN", POINT_UT_SUN, HEATING_LOOPS, 0, "sun's share of the design load", .unit = "%"},
    {"PL", POINT_PL, WINDOWS, TRAIT_ROWS_OF_EIGHT, .meaning = "relative window area"},
    {"TAL", POINT_TAL, WINDOWS, TRAIT_ROWS_OF_EIGHT, "left edge of a window's sector", .unit = "rad"},
    {"TAP", POINT_TAP, WINDOWS, TRAIT_ROWS_OF_EIGHT, "right edge of a window's sector", .unit = "rad"},
    {"REGTV", POINT_REGTV, 1, TRAITS_OF_SWITCH, "all heating loops on", NULL, 0, 1, 1, "station", "heating"},
    {"JESLUN", POINT_JESLUN, 1, TRAITS_OF_PARAMETER | TRAIT_BINARY, "the sun counts", NULL, 0, 1, 1, "station", "sun"},
    HORIZON(1),
    HORIZON(2),
    HORIZON(3),
    {"UT_DEMAND", POINT_UT_DEMAND, HEATING_LOOPS, TRAIT_YIELDS_NAME, "flow asked of the source", .unit = "°C"},
    {"UT_AIM", POINT_UT_AIM, HEATING_LOOPS, TRAIT_YIELDS_NAME, "flow that the loop aims for", .unit = "°C"},
    {"UT_STATE", POINT_UT_STATE, HEATING_LOOPS, TRAIT_YIELDS_NAME, .meaning = "what the loop is doing"},
    {"UT_SCREED", POINT_UT_SCREED, HEATING_LOOPS, TRAIT_YIELDS_NAME, "flow of the screed programme", .unit = "°C"},
    {"UT_INDOOR", POINT_UT_INDOOR, HEATING_LOOPS, TRAIT_YIELDS_NAME, "room temperature that the loop goes by",
     .unit = "°C"},
    {0},
};

static const struct retained_field retained[] = {
    RETAINED_FLAG(struct heating, started, "started"),
    RETAINED_FLAG(struct heating, summer, "summer"),
    RETAINED_NUMBER(struct heating, outdoor, "outdoor", -100, 100),
    RETAINED_NUMBER(struct heating, flow, "flow", 0, 200),
    RETAINED_NUMBER(struct heating, room.integral, "room_integral", -50, 50),
    RETAINED_NUMBER(struct heating, room.rescale, "room_rescale", -0.5, 0.3),
    RETAINED_NUMBER(struct heating, room.setback_integral, "setback_integral", -60, 60),
    RETAINED_NUMBER(struct heating, sun.gain, "sun", 0, 100),
    RETAINED_NUMBER(struct heating, limits.return_water.integral, "return_cut", 0, 130),
    RETAINED_NUMBER(struct heating, limits.power.integral, "power_cut", 0, 130),
    RETAINED_NUMBER(struct heating, optimum_start.hours_per_kelvin, "hours_per_kelvin", 0, 24),
    RETAINED_FLAG(struct heating, optimum_start.early, "early"),
    RETAINED_NUMBER(struct heating, optimum_stop.kelvin_hours, "kelvin_hours", 0, 1200),
    RETAINED_FLAG(struct heating, forced, "forced"),
    RETAINED_COUNT(struct heating, screed.begun_for, "screed_start"),
    RETAINED_COUNT(struct heating, screed.heated_ms, "screed_heated"),
    RETAINED_FLAG(struct heating, screed.finished, "screed_finished"),
    OUTDOOR_RETAINED(struct heating),
    {0},
};

/* Release 0.1.0 let one absurd sample into these values, and stored them. */
static void drop_poisoned(const struct loop *loop, void *state)
{
    const struct heating_settings *settings = loop->settings;
    const struct range plausible = sensor_role_range(ROLE_OUTDOOR);
    struct heating *heating = state;
    heating->restored = true;
    if (heating->outdoor < plausible.low || heating->outdoor > plausible.high)
        heating->started = heating->summer = false;
    /* A limit that really needs all of its cut soon learns it again. */
    if (heating->flow <= settings->min + 0.01)
        heating->limits = (struct limits){0};
}

static void carry_over(const struct loop *loop, void *state)
{
    struct heating *heating = state;
    (void)loop;
    heating->curve_known = false;
    heating->sun.aimed_minute = 0;
}

static struct loop_view view(const struct loop *loop, const void *state, const struct image *image)
{
    const struct heating *heating = state;
    return (struct loop_view){servo_mode_name(heating->servo.mode), image->value[loop->target],
                              image->value[loop->sensor]};
}

const struct loop_kind heating_kind = {
    .section = "ut",
    .symbol = "radiator",
    .count = HEATING_LOOPS,
    .listing_order = 10,
    .abbreviation = "ÚT",
    .title = TRANSLATABLE("Heating ÚT"),
    .heading = TRANSLATABLE("HEATING ÚT"),
    .setpoint_title = TRANSLATABLE("Room"),
    .menu_key = '1',
    .lamp = LOOP_LAMP_HEATING,
    .settings = heating_settings,
    .settings_size = sizeof(struct heating_settings),
    .state_size = sizeof(struct heating),
    .servo_offset = offsetof(struct heating, servo),
    .families = points,
    .retained = retained,
    .read = heating_read,
    .connect = heating_connect,
    .advise = heating_advise,
    .step = heating_step,
    .carry_over = carry_over,
    .restored = drop_poisoned,
    .explain = heating_explain,
    .view = view,
};
