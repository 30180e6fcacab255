#include "loops/loops.h"

#include <string.h>

static void read_heating(struct loops_settings *settings, struct reader *reader, int index)
{
    struct section *section = document_numbered(reader->document, "ut", index);
    if (!section)
        return;
    struct heating_settings *loop = &settings->heating[settings->heating_count++];
    heating_read(loop, reader, section, index);
    loop->servo.sensor = loop->flow;
    settings->views[settings->view_count++] = (struct loop_view){.section = section,
                                                                 .name = loop->name,
                                                                 .slot = index,
                                                                 .servo = &loop->servo,
                                                                 .sensor = loop->flow,
                                                                 .setpoint = point_at(POINT_TVP, index),
                                                                 .on = point_at(POINT_UT_ON, index),
                                                                 .valve = point_at(POINT_UT_VALVE, index)};
}

static void read_pid(struct loops_settings *settings, struct reader *reader, enum pid_loop_kind kind, int index)
{
    struct section *section = document_numbered(reader->document, kind == LOOP_HOT_WATER ? "tuv" : "red", index);
    if (!section)
        return;
    struct pid_loop_settings *loop = &settings->pid[settings->pid_count++];
    pid_loop_read(loop, reader, section, kind, index);
    loop->servo.sensor = loop->sensor;
    settings->views[settings->view_count++] = (struct loop_view){.section = section,
                                                                 .name = loop->name,
                                                                 .slot = HEATING_LOOPS + pid_loop_slot(loop),
                                                                 .servo = &loop->servo,
                                                                 .sensor = loop->sensor,
                                                                 .setpoint = loop->setpoint_point,
                                                                 .on = loop->on_point,
                                                                 .valve = loop->valve_point};
}

void loops_read(struct loops_settings *settings, struct reader *reader)
{
    for (int i = 0; i < HEATING_LOOPS; i++)
        read_heating(settings, reader, i);
    for (int i = 0; i < HOT_WATER_LOOPS; i++)
        read_pid(settings, reader, LOOP_HOT_WATER, i);
    for (int i = 0; i < REDUCTION_LOOPS; i++)
        read_pid(settings, reader, LOOP_REDUCTION, i);
    settings->four_point_count = four_point_read(settings->four_point, reader);
    for (int i = 0; i < TWO_STATE_LOOPS; i++) {
        struct section *section = document_numbered(reader->document, "h", i);
        if (section)
            two_state_read(&settings->two_state[settings->two_state_count++], reader, section, i);
    }
}

void loops_init(struct loops *loops)
{
    memset(loops, 0, sizeof *loops);
    for (int slot = 0; slot < SERVOS; slot++)
        servo_init(loops_servo(loops, slot));
}

void loops_forget_valves(struct loops *loops)
{
    for (int slot = 0; slot < SERVOS; slot++)
        valve_forget(&loops_servo(loops, slot)->valve);
}

void loops_follow_valves(struct loops *loops, const struct loops_settings *settings, const struct image *image,
                         bool running, int step_ms)
{
    for (const struct loop_view *view = settings->views; view < settings->views + settings->view_count; view++)
        servo_follow_valve(loops_servo(loops, view->slot), view->servo, image, running, step_ms);
}

void loops_show_valves(const struct loops *loops, const struct loops_settings *settings, const struct scan *scan)
{
    for (const struct loop_view *view = settings->views; view < settings->views + settings->view_count; view++)
        scan->image->value[view->valve] = servo_valve_percent(loops_servo(loops, view->slot), view->servo, scan);
}

static void follow_sun(struct loops *loops, const struct loops_settings *settings, const struct scan *scan)
{
    const struct sun sun = sun_position(scan->now->wall_ms / MINUTE_MS * 60, settings->latitude, settings->longitude);
    scan->image->value[POINT_SUN_AZ] = sun.azimuth / DEGREE;
    scan->image->value[POINT_SUN_EL] = sun.elevation / DEGREE;
    for (int i = 0; i < settings->heating_count; i++)
        sun_gain_aim(&loops->heating[settings->heating[i].index].sun, &settings->heating[i].sun, sun);
    loops->aimed = true;
}

void loops_step(struct loops *loops, const struct loops_settings *settings, const struct scan *scan)
{
    /* Two-state loops come first, so that one which serves as an interlock acts within the same scan. */
    bool alarmed = false;
    for (int i = 0; i < settings->two_state_count; i++) {
        const struct two_state_settings *loop = &settings->two_state[i];
        two_state_step(&loops->two_state[loop->point - POINT_H], loop, scan);
        alarmed |= loop->alarm && loops->two_state[loop->point - POINT_H].alarm.standing;
    }
    scan->image->value[FLAG_POINT(53)] = alarmed;
    for (int i = 0; i < settings->four_point_count; i++)
        four_point_step(&loops->four_point[settings->four_point[i].index], &settings->four_point[i], scan);
    bool yielding = false;
    for (const struct pid_loop_settings *loop = settings->pid; loop < settings->pid + settings->pid_count; loop++) {
        pid_loop_step(&loops->pid[pid_loop_slot(loop)], loop, scan);
        yielding |= loops->pid[pid_loop_slot(loop)].priority.claimed;
    }
    if (scan->new_minute || !loops->aimed)
        follow_sun(loops, settings, scan);
    for (int i = 0; i < settings->heating_count; i++)
        heating_step(&loops->heating[settings->heating[i].index], &settings->heating[i], scan, yielding);
}
