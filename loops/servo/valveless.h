/* A servo with a pump and no valve. Its position is 100 % while the loop calls for the pump, and otherwise 0. */
#pragma once

#include "loops/servo/servo.h"

/* Whether a section names a pump and no valve. */
bool valveless_is_stated(const struct section *section);

/* In place of servo_read. */
void valveless_read(struct servo_settings *settings, struct reader *reader, struct section *section, point_id sensor);

static inline bool servo_is_valveless(const struct servo_settings *settings)
{
    return settings->valve[0] == POINT_NONE;
}

enum pumping {
    PUMPING_WANTED,
    PUMPING_ENDED,    /* it stops after the overrun */
    PUMPING_FORBIDDEN /* it stops at once */
};

/* In place of servo_step. The loop may be on while its pump stands. */
void valveless_step(struct servo *servo, const struct servo_settings *settings, const struct scan *scan,
                    const struct demand *demand, enum pumping pumping);

/* Adds what the servo itself has to say of the pump. */
void valveless_explain(const struct servo *servo, const struct servo_settings *settings, struct branch at);
