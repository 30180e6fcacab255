/* Two-state loops (2STAV): a thermostat, an alarm, or both. */
#pragma once

#include "loops/kind.h"

enum { TWO_STATE_LOOPS = 48, POINT_H = POINT_AT_SLOT(2900) };

/* The last two differ only in that `check` warns of the first in an interlock. */
enum when_bad { WHEN_BAD_ON, WHEN_BAD_HOLD, WHEN_BAD_HOLD_KNOWINGLY };

struct two_state_settings {
    point_id point; /* its own, h1 to h48 */
    point_id input, output;
    double above, below; /* both NaN for a logical input */
    double hysteresis;
    int64_t delay_ms, off_delay_ms;
    bool alarm, acknowledge;
    enum when_bad when_bad;
};

extern const struct loop_kind two_state_kind;

/* NULL for a loop of another kind. They are logic as gates are, so whatever traces a signal goes through them. */
static inline const struct two_state_settings *two_state_settings_of(const struct loop *loop)
{
    return loop->kind == &two_state_kind ? loop->settings : NULL;
}
