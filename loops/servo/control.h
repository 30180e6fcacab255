/* A servo's PID, under the values that its self-tuner has chosen. */
#pragma once

#include "loops/servo/servo.h"

/* Returns the position that the valve should have, and sets its smallest move. */
double control_step(struct servo *servo, const struct servo_settings *settings, const struct scan *scan,
                    const struct demand *demand);
