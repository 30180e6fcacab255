/* All loops of a plant. Settings are listed as configured; state is kept by loop number, so it outlives them. */
#pragma once

#include "loops/four_point.h"
#include "loops/heating/heating.h"
#include "loops/hot_water/pid_loop.h"
#include "loops/two_state.h"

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
    struct loop_view views[SERVOS]; /* in the order of the two above */
    struct four_point_settings four_point[FOUR_POINT_LOOPS];
    struct two_state_settings two_state[TWO_STATE_LOOPS];
    double latitude, longitude;
    int heating_count, pid_count, view_count, four_point_count, two_state_count;
};

struct loops {
    bool aimed; /* clear it, and the sun is found afresh */
    struct heating heating[HEATING_LOOPS];
    struct pid_loop pid[PID_LOOPS];
    struct four_point four_point[FOUR_POINT_LOOPS];
    struct two_state two_state[TWO_STATE_LOOPS];
};

void loops_read(struct loops_settings *settings, struct reader *reader);
void loops_init(struct loops *loops);

/* Takes every three-point valve's position to be unknown. */
void loops_forget_valves(struct loops *loops);

/* Before and after the logic, in every mode: see servo_follow_valve and servo_valve_percent. */
void loops_follow_valves(struct loops *loops, const struct loops_settings *settings, const struct image *image,
                         bool running, int step_ms);
void loops_show_valves(const struct loops *loops, const struct loops_settings *settings, const struct scan *scan);

void loops_step(struct loops *loops, const struct loops_settings *settings, const struct scan *scan);

/* Adds the reasons for a point that a loop works out or drives; false for another point.
 * `decides` is false while the point is under manual control. */
bool loops_explain(const struct loops *loops, const struct loops_settings *settings, point_id point, bool decides,
                   struct branch at);

static inline int pid_loop_slot(const struct pid_loop_settings *settings)
{
    return settings->index + (settings->kind == LOOP_REDUCTION ? HOT_WATER_LOOPS : 0);
}

#define loops_servo(loops, slot)                                                                                       \
    ((slot) < HEATING_LOOPS ? &(loops)->heating[slot].servo : &(loops)->pid[(slot)-HEATING_LOOPS].servo)
