/* Moves a pump and a valve that have stood long, so that they do not seize over the summer. */
#pragma once

#include "core/base.h"

/* The pump runs while the valve is shut, and the valve moves while the pump stands, so no heat is wasted. */
enum exercise_phase { EXERCISE_WAITING, EXERCISE_PUMP, EXERCISE_VALVE };

struct exercise {
    int64_t idle_ms;
    enum exercise_phase phase;
};

/* `every_ms` is 0 for never. */
enum exercise_phase exercise_step(struct exercise *exercise, int64_t every_ms, int64_t travel_ms, bool idle,
                                  int step_ms);
