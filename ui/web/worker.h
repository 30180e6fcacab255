/* A thread for work that would hold the main thread up. It does one job at a time, at a low priority.
 * Owners take turns, and the jobs of each are done in order. */
#pragma once

#include "core/base.h"

#include <stdatomic.h>

struct event_base;

/* The first member of whatever the work needs. */
struct job {
    void (*work)(struct job *job);   /* on the worker's thread, unless it is cancelled first */
    void (*finish)(struct job *job); /* on the main thread, once, in any case; it may free the job */
    atomic_bool cancelled;           /* long work should look at it */
    char owner[128];
    uint64_t turn;
    struct job *next;
};

struct worker;

/* The thread starts with the first job. */
struct worker *worker_create(struct event_base *base, const char *name);

/* Cancels and finishes the jobs that are left. */
void worker_free(struct worker *worker);

void worker_add(struct worker *worker, struct job *job);

/* A job that has not begun is finished at once. */
void worker_cancel(struct worker *worker, struct job *job);

/* Jobs that are not finished. */
int worker_load(const struct worker *worker);

/* Jobs of that owner that have not begun. */
int worker_waiting(struct worker *worker, const char *owner);
