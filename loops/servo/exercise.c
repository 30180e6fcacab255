#include "loops/servo/exercise.h"

enum { PUMP_MS = MINUTE_MS };

enum exercise_phase exercise_step(struct exercise *exercise, int64_t every_ms, int64_t travel_ms, bool idle,
                                  int step_ms)
{
    exercise->idle_ms += step_ms;
    const int64_t over_ms = exercise->idle_ms - every_ms;
    if (!idle || !every_ms || over_ms > PUMP_MS + travel_ms + travel_ms / 4)
        exercise->idle_ms = 0;
    if (!exercise->idle_ms || over_ms <= 0)
        exercise->phase = EXERCISE_WAITING;
    else if (over_ms <= PUMP_MS)
        exercise->phase = EXERCISE_PUMP;
    else
        exercise->phase = EXERCISE_VALVE;
    return exercise->phase;
}
