/* Why a loop's valve and pump are as they are. */
#pragma once

#include "loops/kind.h"

/* One loop, and the two things that only its kind can tell. */
struct servo_subject {
    const struct loop *loop;
    const void *state;
    const struct servo *servo;
    void (*explain_setpoint)(const struct loop *loop, const void *state, struct branch at);
    /* What besides its switches starts or stops it; may be NULL. */
    void (*explain_running)(const struct loop *loop, const void *state, struct branch at);
};

/* As loop_kind.explain, for the valve's outputs, its position and the pump. */
bool servo_explain(const struct servo_subject *subject, point_id point, bool decides, struct branch at);
