/* The pump that keeps hot water at the far taps. It also runs in the legionella cycle, so that the pipes get hot. */
#pragma once

#include "core/process/explanation.h"
#include "core/settings/settings.h"

struct circulation_settings {
    point_id circulation, circulation_schedule;
};

enum circulation {
    CIRCULATION_LOOP_OFF,
    CIRCULATION_INTERLOCKED,
    CIRCULATION_LEGIONELLA,
    CIRCULATION_SCHEDULED,
    CIRCULATION_RESTING,
};

struct circulation_call {
    bool interlocked, on, legionella;
};

void circulation_read(struct circulation_settings *settings, struct reader *reader, struct section *section);

/* Drives the pump, and returns the reason. A schedule that is absent or bad counts as on. */
enum circulation circulation_step(const struct circulation_settings *settings, struct image *image,
                                  struct circulation_call call);

void circulation_explain(enum circulation reason, const struct circulation_settings *settings, struct branch at);
