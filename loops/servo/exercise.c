#include "loops/servo/exercise.h"

enum { PUMP_MS = MINUTE_MS };

enum exercise_phase exercise_step(struct exercise *exercise, int64_t every_ms, int64_t travel_ms, bool idle,
                                  int step_ms)
{
    exercise->idle_ms += step_ms;
    const int64_t over_ms = exercise->idle_ms - every_ms;
    if (!idle || !every_ms || over_ms > PUMP_MS + travel_ms + travel_ms / 4)
        exercise->idle_ms = 0;
    return exercise->phase = !exercise->idle_ms || over_ms <= 0 ? EXERCISE_WAITING
                             : over_ms <= PUMP_MS               ? EXERCISE_PUMP
                                                                : EXERCISE_VALVE;
}
