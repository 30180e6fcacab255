#include "ui/diagnosis/signals.h"

#include "loops/boiler/boiler.h"
#include "loops/heat_pump/heat_pump.h"
#include "loops/heating/heating.h"
#include "loops/hot_water/hot_water.h"
#include "loops/makeup/makeup.h"

enum subject signals_subject(const struct loop *loop)
{
    if (loop->kind == &heating_kind)
        return loop->supply.first_consumer ? SUBJECT_EXCHANGER : SUBJECT_ZONE;
    if (loop->kind == &hot_water_kind && !loop->servo->pid.reverse)
        return hot_water_instant(loop)->storage ? SUBJECT_TANK : SUBJECT_INSTANT;
    if (loop->kind == &boiler_kind || loop->kind == &heat_pump_kind)
        return SUBJECT_GENERATOR;
    return loop->kind == &makeup_kind ? SUBJECT_MAKEUP : SUBJECT_OTHER;
}

static void choose_for_servo(const struct loop *loop, point_id point[SIGNALS])
{
    const struct heating_settings *heating = heating_settings_of(loop);
    point[SIGNAL_FLOW] = loop->sensor;
    point[SIGNAL_WANTED] = heating ? loop->target : loop_point(loop, POINT_TUV_AIM);
    point[SIGNAL_VALVE] = loop->servo->valve[0] ? loop->result : POINT_NONE;
    point[SIGNAL_PUMP] = loop->servo->pump;
    point[SIGNAL_SUPPLY] = demand_supply_sensor(loop) == loop->sensor ? POINT_NONE : demand_supply_sensor(loop);
    point[SIGNAL_ACTIVITY] = loop->activity;
    if (!heating)
        return;
    point[SIGNAL_OUTDOOR] = heating->outdoor;
    for (int i = 0; i < ROOM_SENSORS; i++)
        point[SIGNAL_ROOM_SENSOR + i] = heating->room.sensors.room_sensor[i];
    point[SIGNAL_ROOM_WANTED] = loop->setpoint;
    point[SIGNAL_RETURN] = heating->limits.return_water.sensor;
    point[SIGNAL_POWER] = heating->limits.power.sensor;
    point[SIGNAL_SETBACK] = loop_point(loop, POINT_UTL_JE);
}

void signals_choose(const struct loop *loop, point_id point[SIGNALS])
{
    const enum subject subject = signals_subject(loop);
    if (subject == SUBJECT_GENERATOR) {
        const struct generator_settings *generator = loop->settings;
        point[SIGNAL_RELAY] = generator->running ? generator->running : generator->enable;
        point[SIGNAL_COUNTER] = generator_point(loop, GENERATOR_STARTS);
    } else if (subject == SUBJECT_MAKEUP) {
        point[SIGNAL_RELAY] = loop->result;
        point[SIGNAL_COUNTER] = loop_point(loop, POINT_MAKEUP_MINUTES);
    } else if (subject != SUBJECT_OTHER) {
        choose_for_servo(loop, point);
    }
}

point_id signals_second_choice(const struct loop *loop, enum signal signal)
{
    const enum subject subject = signals_subject(loop);
    if (subject == SUBJECT_GENERATOR && signal == SIGNAL_RELAY)
        return ((const struct generator_settings *)loop->settings)->enable;
    if (subject & (SUBJECT_GENERATOR | SUBJECT_MAKEUP | SUBJECT_OTHER))
        return POINT_NONE;
    if (signal == SIGNAL_VALVE && !servo_is_three_point(loop->servo))
        return loop->servo->valve[0];
    if (signal == SIGNAL_WANTED)
        return subject & SUBJECTS_HEATING ? loop_point(loop, POINT_UT_AIM) : loop->target;
    return POINT_NONE;
}

int signals_zones(const struct plant *plant)
{
    int zones = 0;
    for (int i = 0; i < plant->loops.count; i++)
        zones += signals_subject(&plant->loops.all[i]) == SUBJECT_ZONE;
    return zones;
}
