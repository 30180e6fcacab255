/* The alarms that need no configuring: bad sensors, silent devices, a failing store. And the list of all alarms. */
#pragma once

#include "core/alarm.h"
#include "core/error.h"
#include "io/field.h"

struct plant;
struct state;

struct faults {
    struct alarm sensors[PHYSICAL_END];
    struct alarm devices[DEVICES];
    struct alarm store;
    char store_text[160];
};

/* The scan's part. */
void faults_step(struct state *state, const struct plant *plant, const struct field *field);

/* `trouble` is NULL once the store works again. */
void faults_report_store(struct state *state, const char *trouble);

struct standing_alarm {
    struct alarm *alarm;
    point_id point;
    char name[48]; /* h1, AD3, a device's name, or "store" */
    char text[160];
};

/* Returns the standing alarms, two-state loops first, for the caller to free. */
struct standing_alarm *alarms_list(struct state *state, const struct plant *plant, size_t *count);

/* Acknowledges the alarm of that name, or all for "". Returns how many were waiting for it, or -1 for a wrong name. */
int alarms_acknowledge(struct state *state, const struct plant *plant, const char *name, const char *who,
                       struct error *error);
