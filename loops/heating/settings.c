#include "loops/heating/heating.h"

#define CURVE(field, ...) SETTING(#field, SETTING_NUMBERS, struct heating_settings, curve.field, __VA_ARGS__)

static const struct setting heating_settings[] = {
    TEXT(struct heating_settings, name, .fallback = ""),
    FLAG(struct heating_settings, on, .fallback = "yes"),
    POINT(struct heating_settings, outdoor, .use = USE_READ_NUMBER, .required = true),
    POINT(struct heating_settings, flow, .use = USE_READ_NUMBER, .required = true),
    POINT(struct heating_settings, setback, .use = USE_READ),
    SETTING("room", SETTING_NUMBERS, struct heating_settings, setpoint, .fallback = "21", .low = 5, .high = 35,
            .unit = "°C"),
    SETTING("design_room", SETTING_NUMBERS, struct heating_settings, curve.room, .low = 5, .high = 35, .unit = "°C"),
    CURVE(design_outdoor, .fallback = "-15", .low = -60, .high = 4, .unit = "°C"),
    CURVE(design_flow, .fallback = "75", .low = 20, .high = 130, .unit = "°C"),
    CURVE(design_return, .fallback = "60", .low = 15, .high = 130, .unit = "°C"),
    CURVE(exponent, .fallback = "1.3", .low = 1, .high = 2),
    NUMBER(struct heating_settings, min, .fallback = "20", .high = 130, .unit = "°C"),
    NUMBER(struct heating_settings, max, .fallback = "90", .high = 130, .unit = "°C"),
    NUMBER(struct heating_settings, ramp, .fallback = "2", .high = 100, .unit = "K/min"),
    NUMBER(struct heating_settings, heating_limit, .fallback = "16", .high = 40, .unit = "°C", .may_be_off = true),
    SETTING("outdoor_fallback", SETTING_NUMBERS, struct heating_settings, weather.fallback, .low = -40, .high = 20,
            .unit = "°C"),
    DURATION(struct heating_settings, outdoor_lag, .fallback = "3h", .high = 3 * DAY_MS),
    NUMBER(struct heating_settings, priority_drop, .fallback = "20", .high = 100, .unit = "K"),
    SERVO_EXERCISE(struct heating_settings, "7d"),
    SERVO_TUNING(struct heating_settings, "1", "90s", "0.5", "1.5", "40"),
    {0},
};

void heating_read(struct heating_settings *settings, struct reader *reader, struct section *section, int index)
{
    const struct curve *curve = &settings->curve;
    settings->index = index;
    settings->section = section;
    const bool sound = settings_read(reader, section, heating_settings, settings);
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
    servo_read(&settings->servo, reader, section);
    room_read(&settings->room, reader, section);
    sun_gain_read(&settings->sun, reader, section, index);
    optimum_start_read(&settings->optimum_start, reader, section);
    frost_read(&settings->frost, reader, section);
    limits_read(&settings->limits, reader, section);
    wind_read(&settings->wind, reader, section);
    reader->dictionary->info[POINT_UT_ROOM + index].initial = settings->setpoint;
    reader->dictionary->info[POINT_UT_ON + index].initial = settings->on;
}
