#include "loops/demand.h"
#include "loops/heating/heating.h"
#include "loops/hot_water/hot_water.h"
#include "loops/servo/valveless.h"

#include <string.h>

#define CURVE(field, ...) SETTING(#field, SETTING_NUMBERS, struct heating_settings, curve.field, __VA_ARGS__)

static const struct range measured_setbacks = {-50, 50};
static const struct range entered_setbacks = {-5, 20}; /* a negative one is a boost */

const struct setting heating_settings[] = {
    TEXT(struct heating_settings, name, .fallback = ""),
    FLAG(struct heating_settings, on, .fallback = "yes"),
    POINT(struct heating_settings, outdoor, .use = USE_READ_NUMBER, .required = true),
    POINT(struct heating_settings, flow, .use = USE_READ_NUMBER, .required = true),
    POINT(struct heating_settings, setback, .use = USE_READ),
    SETTING("room", SETTING_NUMBERS, struct heating_settings, setpoint, .fallback = "21", .low = 5, .high = 35,
            .unit = "°C"),
    SETTING("design_room", SETTING_NUMBERS, struct heating_settings, curve.room, .low = 5, .high = 35, .unit = "°C"),
    CURVE(design_flow, .fallback = "75", .low = 20, .high = 130, .unit = "°C", FOR_OPERATOR("Curve: flow")),
    CURVE(design_return, .fallback = "60", .low = 15, .high = 130, .unit = "°C", FOR_OPERATOR("Curve: return")),
    CURVE(design_outdoor, .fallback = "-15", .low = -60, .high = 4, .unit = "°C", FOR_OPERATOR("Curve: outdoor")),
    CURVE(exponent, .fallback = "1.3", .low = 1, .high = 2, FOR_OPERATOR("Curve: exponent")),
    NUMBER(struct heating_settings, min, .fallback = "20", .high = 130, .unit = "°C", FOR_OPERATOR("Lowest flow")),
    NUMBER(struct heating_settings, max, .fallback = "90", .high = 130, .unit = "°C", FOR_OPERATOR("Highest flow")),
    NUMBER(struct heating_settings, ramp, .fallback = "2", .high = 100, .unit = "K/min"),
    NUMBER(struct heating_settings, heating_limit, .fallback = "16", .high = 40, .unit = "°C", .may_be_off = true,
           FOR_OPERATOR("Heating limit")),
    SETTING("outdoor_fallback", SETTING_NUMBERS, struct heating_settings, weather.fallback, .low = -40, .high = 20,
            .unit = "°C"),
    DURATION(struct heating_settings, outdoor_lag, .fallback = "3h", .high = 3 * DAY_MS),
    NUMBER(struct heating_settings, priority_drop, .fallback = "20", .high = 100, .unit = "K"),
    NUMBER(struct heating_settings, margin, .fallback = "2", .high = 30, .unit = "K"),
    SERVO_EXERCISE(struct heating_settings, "7d"),
    SERVO_TUNING(struct heating_settings, "1", "90s", "0.5", "1.5", "40"),
    {0},
};

/* Floors have 1.1, and radiators 1.3. */
static const double floor_exponent_max = 1.15;

static void describe_loop(struct loop *loop, const struct heating_settings *settings)
{
    loop->name = settings->name;
    loop->symbol = settings->curve.exponent <= floor_exponent_max ? "floor" : NULL;
    loop->servo = &settings->servo;
    loop->result = loop_point(loop, POINT_UT_VALVE);
    loop->sensor = settings->flow;
    loop->outdoor = settings->outdoor;
    loop->setpoint = loop_point(loop, POINT_UT_ROOM);
    loop->target = loop_point(loop, POINT_TVP);
    loop->setback = settings->setback;
    loop->setback_range = entered_setbacks;
    loop->on = loop_point(loop, POINT_UT_ON);
    loop->all_on = POINT_REGTV;
    loop->activity = loop_point(loop, POINT_UT_STATE);
    const point_id sun = sun_gain_is_on(&settings->sun) ? loop_point(loop, POINT_UT_SUN) : POINT_NONE;
    const point_id screed = settings->screed.screed.count ? loop_point(loop, POINT_UT_SCREED) : POINT_NONE;
    const point_id state = screed || settings->force.force ? loop_point(loop, POINT_UT_STATE) : POINT_NONE;
    const point_id recorded[] = {
        loop->setpoint, loop_point(loop, POINT_UTL_JE), loop->outdoor, loop->setback, sun, screed, state};
    _Static_assert(COUNT(recorded) + ROOM_SENSORS <= LOOP_RECORDED_POINTS, "every room sensor is recorded");
    memcpy(loop->recorded, recorded, sizeof recorded);
    memcpy(loop->recorded + COUNT(recorded), settings->room.sensors.room_sensor, ROOM_SENSORS * sizeof(point_id));
}

void heating_read(struct loop *loop, struct reader *reader, bool sound)
{
    struct heating_settings *settings = loop->settings;
    struct section *section = loop->section;
    const int index = loop->index;
    const struct curve *curve = &settings->curve;
    settings->index = index;
    settings->section = section;
    const bool design_stated = !is_bad(curve->room);
    if (!design_stated)
        settings->curve.room = settings->setpoint;
    if (sound) {
        if (curve->design_return >= curve->design_flow)
            settings_error(reader, section, "design_return", "%s must be below design_flow, %s",
                           number_text(curve->design_return).text, number_text(curve->design_flow).text);
        else if (curve->design_return <= curve->room)
            settings_error(reader, section, "design_return", "%s must be above %s, %s",
                           number_text(curve->design_return).text, design_stated ? "design_room" : "room",
                           number_text(curve->room).text);
        settings_check_limits(reader, section, settings->min, settings->max);
    }
    settings->weather.sensor = settings->outdoor;
    sensor_give_role(reader, settings->outdoor, ROLE_OUTDOOR);
    sensor_give_role(reader, settings->flow, ROLE_WATER);
    if (point_in(settings->setback, POINT_AD, ANALOG_INPUTS))
        sensor_narrow(reader, settings->setback, measured_setbacks);
    if (valveless_is_stated(section))
        valveless_read(&settings->servo, reader, section, settings->flow);
    else
        servo_read(&settings->servo, reader, section, settings->flow);
    const struct range flows = {settings->min, settings->max};
    force_read(&settings->force, reader, section, flows, curve->design_flow);
    screed_read(&settings->screed, reader, section, flows);
    demand_offer(loop, settings->flow);
    room_read(&settings->room, reader, section, curve->design_flow);
    sun_gain_read(&settings->sun, reader, section, index);
    optimum_start_read(&settings->optimum_start, reader, section);
    optimum_stop_read(&settings->optimum_stop, reader, section);
    frost_read(&settings->frost, reader, section);
    limits_read(&settings->limits, reader, section);
    wind_read(&settings->wind, reader, section);
    reader->dictionary->info[POINT_UT_ROOM + index].initial = settings->setpoint;
    reader->dictionary->info[POINT_UT_ON + index].initial = settings->on;
    demand_read(loop, reader, loop_point(loop, POINT_UT_DEMAND), 0);
    describe_loop(loop, settings);
}

void heating_connect(struct loop *loop, struct reader *reader)
{
    _Static_assert((int)HOT_WATER_LOOPS <= (int)LOOP_LISTED_POINTS, "every TUV loop may have priority");
    int count = 0;
    for (point_id point = POINT_TUV_PRIORITY; point < POINT_TUV_PRIORITY + HOT_WATER_LOOPS; point++)
        if (reader->dictionary->info[point].owner)
            loop->heeded[count++] = point;
}

void heating_advise(const struct loop *loop, const struct document *document, const struct dictionary *dictionary,
                    struct problems *problems)
{
    const struct heating_settings *settings = loop->settings;
    (void)dictionary;
    if (servo_is_valveless(&settings->servo) && !loop->demand.source)
        problem_warning(problems, loop->section->line, "[%s] has no valve and no source, so nothing holds its flow",
                        loop->section->title);
    if (settings->screed.screed.count && !section_entry(loop->section, "screed_start"))
        problem_warning(problems, section_line(loop->section, "screed"),
                        "the screed programme waits for a screed_start");
    if (sun_gain_is_on(&settings->sun) && !section_entry(document_section(document, "station"), "latitude"))
        problem_warning(problems, loop->section->line, "the sun's position needs latitude and longitude in [station]");
}
