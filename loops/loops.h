/* The running state of all loops. It is plain data in fixed memory, so a copy is a snapshot. */
#pragma once

#include "loops/settings.h"

struct loops {
    int64_t sun_minute; /* that SUN_AZ and SUN_EL are of */
    alignas(max_align_t) unsigned char memory[LOOP_STATE_BYTES];
};

/* Like strchr, these three give a writable pointer into a state that may be const. */

static inline void *loops_state(const struct loops *loops, const struct loop *loop)
{
    return (void *)(loops->memory + loop->state_at);
}

static inline struct servo *loops_servo(const struct loops *loops, const struct loop *loop)
{
    return (void *)(loops->memory + loop->state_at + loop->kind->servo_offset);
}

static inline struct alarm *loops_alarm(const struct loops *loops, const struct loop_alarm *alarm)
{
    return (void *)(loops->memory + alarm->state_at);
}

void loops_init(struct loops *loops, const struct loops_settings *settings);

/* Fits the state to a new plant. A loop that is new starts cold, and the results of one that has gone return to 0. */
void loops_carry_over(struct loops *loops, const struct loops_settings *from, const struct loops_settings *to,
                      struct image *image);

/* Takes every three-point valve's position to be unknown. */
void loops_forget_valves(struct loops *loops, const struct loops_settings *settings);

/* Tells each loop, as loop_kind.outputs_dropped. */
void loops_note_outputs_dropped(struct loops *loops, const struct loops_settings *settings,
                                const struct dictionary *dictionary);

/* Before and after the logic, in every mode: see servo_follow_valve and servo_valve_percent. */
void loops_follow_valves(struct loops *loops, const struct loops_settings *settings, const struct image *image,
                         bool running, int step_ms);
void loops_show_valves(const struct loops *loops, const struct loops_settings *settings, const struct scan *scan);

void loops_step(struct loops *loops, const struct loops_settings *settings, const struct scan *scan);

/* Asks each loop, as loop_kind.explain. */
bool loops_explain(const struct loops *loops, const struct loops_settings *settings, point_id point, bool decides,
                   struct branch at);
