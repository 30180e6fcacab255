/* The alarms that need no configuring: bad sensors, silent devices, a failing store. And the list of all alarms. */
#pragma once

#include "regulator/state.h"

/* The scan's part. */
void faults_step(struct state *state, const struct plant *plant, const struct field *field);

/* `trouble` is NULL once it is over. */
void faults_report(struct state *state, enum own_fault fault, const char *trouble);

struct standing_alarm {
    struct alarm *alarm;
    point_id point;
    char name[48]; /* h1, AD3, a device's name, or one such as "store" */
    char text[160];
};

/* Returns the standing alarms, the loops' first, for the caller to free. */
struct standing_alarm *alarms_list(struct state *state, const struct plant *plant, size_t *count);

/* Whether the plant can raise an alarm of that name, or of that point. "" stands for all. */
bool alarms_include(const struct plant *plant, const char *name, point_id point);

/* Acknowledges the alarm of that name, or all for "". Returns how many were waiting for it, or -1 for a wrong name. */
int alarms_acknowledge(struct state *state, const struct plant *plant, const char *name, const char *who,
                       struct error *error);
