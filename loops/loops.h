/* All loops of a plant. Settings are listed as configured; state is kept by loop number, so it outlives them. */
#pragma once

#include "loops/heating/heating.h"
#include "loops/pid_loop.h"

enum { PID_LOOPS = HOT_WATER_LOOPS + REDUCTION_LOOPS, SERVOS = HEATING_LOOPS + PID_LOOPS };

/* Any loop that has a valve, as status screens and the retained state see it. */
struct loop_view {
    const struct section *section;
    const char *name;
    int slot; /* for loops_servo */
    const struct servo_settings *servo;
    point_id sensor, setpoint, on, valve;
};

struct loops_settings {
    struct heating_settings heating[HEATING_LOOPS];
    struct pid_loop_settings pid[PID_LOOPS];
    struct loop_view views[SERVOS];
    int heating_count, pid_count, view_count;
};

struct loops {
    struct heating heating[HEATING_LOOPS];
    struct pid_loop pid[PID_LOOPS];
};

void loops_read(struct loops_settings *settings, struct reader *reader);
void loops_init(struct loops *loops);
void loops_step(struct loops *loops, const struct loops_settings *settings, const struct scan *scan);

static inline int pid_loop_slot(const struct pid_loop_settings *settings)
{
    return settings->index + (settings->kind == LOOP_REDUCTION ? HOT_WATER_LOOPS : 0);
}

#define loops_servo(loops, slot)                                                                                       \
    ((slot) < HEATING_LOOPS ? &(loops)->heating[slot].servo : &(loops)->pid[(slot)-HEATING_LOOPS].servo)
