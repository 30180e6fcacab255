/* All that follows the wall clock: the clock points, the flags F201 to F205, and the schedules. */
#pragma once

#include "core/process/explanation.h"
#include "core/process/scan.h"
#include "gates/schedule.h"

struct calendar_settings {
    struct schedule schedules[SCHEDULES];
    int count;
};

struct calendar {
    int64_t minute; /* that the schedules were last worked out for; 0 has them worked out afresh */
    struct outlook outlooks[SCHEDULES];
};

void calendar_read(struct calendar_settings *settings, struct reader *reader);

/* `before` is the last scan's moment. */
void calendar_step(struct calendar *calendar, const struct calendar_settings *settings, const struct moment *before,
                   const struct scan *scan);

/* The schedule behind a U point, or NULL. */
const struct schedule *calendar_schedule(const struct calendar_settings *settings, point_id point);

void schedule_explain(const struct schedule *schedule, const struct civil *local, struct branch at);
