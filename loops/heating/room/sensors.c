#include "loops/heating/room/sensors.h"

#include "core/process/sensor.h"

static const double quick_lag_s = 30, slow_lag_s = 600;
static const double sudden = 0.6; /* K between the two: over 3.6 K an hour, which no heated building does */
static const double over = 0.25;  /* K from the former reading, where a disturbance has ended */
static const double off_setpoint = 0.4;
static const double own_doing = 2.5; /* K of push, which may move a light room as fast */

static const char *const methods[] = {"mean", "median", "coldest", NULL};

static const struct setting room_sensors_settings[] = {
    POINT(struct room_sensors_settings, room_sensor, .use = USE_READ_NUMBER),
    CHOICE(struct room_sensors_settings, room_method, .choices = methods, .fallback = "mean"),
    DURATION(struct room_sensors_settings, room_ride_out, .fallback = "90m", .low = 10 * MINUTE_MS, .high = 6 * HOUR_MS,
             .may_be_off = true),
    {0},
};

void room_sensors_read(struct room_sensors_settings *settings, struct reader *reader, struct section *section)
{
    settings_read(reader, section, room_sensors_settings, settings);
    for (int i = 0; i < ROOM_SENSORS; i++)
        sensor_give_role(reader, settings->room_sensor[i], ROLE_ROOM);
}

/* A sudden change is believed if it is toward the setpoint, or may be the heating's own work. */
static enum disturbance recognise(const struct room_reading *reading, const struct room_aim *aim)
{
    if (reading->quick < reading->slow - sudden && reading->quick < aim->comfort - off_setpoint &&
        aim->push > -own_doing)
        return DISTURBANCE_WINDOW;
    if (reading->quick > reading->slow + sudden && reading->quick > aim->wanted + off_setpoint && aim->push < own_doing)
        return DISTURBANCE_SUNBEAM;
    return DISTURBANCE_NONE;
}

/* A room is aired for a short while, and a reading that is on its way back is worth waiting for. */
static bool is_over(const struct room_reading *reading, double depth, int64_t ride_out_ms)
{
    const int64_t usual_ms = reading->disturbance == DISTURBANCE_WINDOW ? ride_out_ms / 2 : ride_out_ms;
    const bool returning = depth < 0.8 * reading->deepest;
    return depth < over || reading->disturbed_ms >= usual_ms + (returning ? ride_out_ms / 2 : 0);
}

/* Returns the temperature that the sensor stands for. */
static double follow(struct room_reading *reading, const struct room_sensors_settings *settings,
                     const struct scan *scan, double measured, const struct room_aim *aim)
{
    if (!reading->known || is_bad(measured)) {
        *reading = (struct room_reading){.known = !is_bad(measured), .quick = measured, .slow = measured};
        return measured;
    }
    reading->quick = lag_toward(reading->quick, measured, scan->step_s, quick_lag_s);
    if (reading->disturbance == DISTURBANCE_NONE) {
        reading->slow = lag_toward(reading->slow, reading->quick, scan->step_s, slow_lag_s);
        if (settings->room_ride_out_ms)
            reading->disturbance = recognise(reading, aim);
        return reading->quick;
    }
    const double depth = (int)reading->disturbance * (reading->quick - reading->slow);
    reading->deepest = fmax(reading->deepest, depth);
    reading->disturbed_ms += scan->step_ms;
    if (is_over(reading, depth, settings->room_ride_out_ms)) {
        *reading = (struct room_reading){.known = true, .quick = reading->quick, .slow = reading->quick};
        return reading->quick;
    }
    /* A room that was being warmed up must not be taken for cold all through a sunbeam. */
    if (reading->disturbance == DISTURBANCE_SUNBEAM)
        return clamp(aim->wanted, reading->slow, reading->quick);
    return reading->slow;
}

double room_combine(enum room_method method, double *readings, int count)
{
    double sum = 0;
    int good = 0;
    for (int i = 0; i < count; i++) {
        const double reading = readings[i];
        if (is_bad(reading))
            continue;
        int at = good++;
        for (; at > 0 && readings[at - 1] > reading; at--)
            readings[at] = readings[at - 1];
        readings[at] = reading;
        sum += reading;
    }
    if (!good)
        return BAD;
    if (method == ROOM_COLDEST || good == 1)
        return readings[0];
    return method == ROOM_MEAN ? sum / good : (readings[(good - 1) / 2] + readings[good / 2]) / 2;
}

void room_sensors_step(struct room_sensors *state, const struct room_sensors_settings *settings,
                       const struct scan *scan, const struct room_aim *aim)
{
    double measured[ROOM_SENSORS], believed[ROOM_SENSORS];
    int count = 0;
    state->disturbed = false;
    for (; count < ROOM_SENSORS && settings->room_sensor[count]; count++) {
        measured[count] = sensor_read(scan, settings->room_sensor[count]);
        believed[count] = follow(&state->readings[count], settings, scan, measured[count], aim);
        state->disturbed |= state->readings[count].disturbance != DISTURBANCE_NONE;
    }
    state->value = room_combine(settings->room_method, believed, count);
    state->coldest = room_combine(ROOM_COLDEST, measured, count);
}

void room_sensors_explain(const struct room_sensors *state, const struct room_sensors_settings *settings,
                          struct branch at)
{
    static const char *const ways[] = {"the mean of the good room sensors", "the median of the good room sensors",
                                       "the coldest of the good room sensors"};
    if (settings->room_sensor[1])
        at = explain(at, true, "%s", ways[settings->room_method]);
    for (int i = 0; i < ROOM_SENSORS && settings->room_sensor[i]; i++) {
        const struct room_reading *reading = &state->readings[i];
        struct branch under = at;
        if (reading->disturbance != DISTURBANCE_NONE)
            under = explain(at, true, "%s has been ridden out for %s; the sensor read %.1f °C before it",
                            reading->disturbance == DISTURBANCE_WINDOW ? "an open window" : "a sunbeam",
                            duration_text(reading->disturbed_ms).text, reading->slow);
        sensor_explain(under, true, "", settings->room_sensor[i]);
    }
}
