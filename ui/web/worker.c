#include "ui/web/worker.h"

#include "core/thread.h"

#include <event2/event.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/resource.h>
#include <unistd.h>

enum { NICENESS = 5 };

struct worker {
    struct thread thread;
    const char *name;
    int signal; /* tells the main thread of a job that is done */
    struct event *signalled;
    int load;
    /* Under the lock: */
    struct job *waiting, *running, *done;
    uint64_t turn; /* of the last job to begin */
};

static void append(struct job **list, struct job *job)
{
    while (*list)
        list = &(*list)->next;
    job->next = NULL;
    *list = job;
}

static void *run(void *context)
{
    struct worker *worker = context;
    setpriority(PRIO_PROCESS, (id_t)gettid(), getpriority(PRIO_PROCESS, 0) + NICENESS);
    thread_lock(&worker->thread);
    while (!worker->thread.stopping) {
        struct job *job = worker->waiting;
        if (!job) {
            thread_wait(&worker->thread, HOUR_MS);
            continue;
        }
        worker->waiting = job->next;
        worker->running = job;
        worker->turn = job->turn;
        thread_unlock(&worker->thread);
        job->work(job);
        thread_lock(&worker->thread);
        worker->running = NULL;
        append(&worker->done, job);
        eventfd_write(worker->signal, 1);
    }
    thread_unlock(&worker->thread);
    return NULL;
}

static void finish_all(struct worker *worker, struct job *list, bool cancel)
{
    for (struct job *job = list, *next; job; job = next) {
        next = job->next;
        if (cancel)
            job->cancelled = true;
        worker->load--;
        job->finish(job);
    }
}

static void on_done(int descriptor, short what, void *context)
{
    (void)what;
    struct worker *worker = context;
    eventfd_t count;
    eventfd_read(descriptor, &count);
    thread_lock(&worker->thread);
    struct job *done = worker->done;
    worker->done = NULL;
    thread_unlock(&worker->thread);
    finish_all(worker, done, false);
}

struct worker *worker_create(struct event_base *base, const char *name)
{
    struct worker *worker = allocate(1, sizeof *worker);
    thread_init(&worker->thread);
    worker->name = name;
    worker->signal = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    worker->signalled = event_new(base, worker->signal, EV_READ | EV_PERSIST, on_done, worker);
    event_add(worker->signalled, NULL);
    return worker;
}

void worker_free(struct worker *worker)
{
    thread_lock(&worker->thread);
    struct job *waiting = worker->waiting;
    worker->waiting = NULL;
    if (worker->running)
        worker->running->cancelled = true;
    thread_unlock(&worker->thread);
    thread_stop(&worker->thread);
    finish_all(worker, worker->done, true);
    finish_all(worker, waiting, true);
    event_free(worker->signalled);
    close(worker->signal);
    free(worker);
}

static void insert_in_turn(struct worker *worker, struct job *job)
{
    job->turn = worker->turn + 1;
    for (const struct job *other = worker->waiting; other; other = other->next)
        if (!strcmp(other->owner, job->owner))
            job->turn = other->turn + 1;
    struct job **place = &worker->waiting;
    while (*place && (*place)->turn <= job->turn)
        place = &(*place)->next;
    job->next = *place;
    *place = job;
}

void worker_add(struct worker *worker, struct job *job)
{
    if (!worker->thread.started)
        thread_start(&worker->thread, worker->name, run, worker);
    worker->load++;
    thread_lock(&worker->thread);
    insert_in_turn(worker, job);
    thread_wake(&worker->thread);
    thread_unlock(&worker->thread);
}

void worker_cancel(struct worker *worker, struct job *job)
{
    job->cancelled = true;
    thread_lock(&worker->thread);
    struct job **place = &worker->waiting;
    while (*place && *place != job)
        place = &(*place)->next;
    const bool waited = *place != NULL;
    if (waited)
        *place = job->next;
    thread_unlock(&worker->thread);
    if (waited) {
        worker->load--;
        job->finish(job);
    }
}

int worker_load(const struct worker *worker)
{
    return worker->load;
}

int worker_waiting(struct worker *worker, const char *owner)
{
    int count = 0;
    thread_lock(&worker->thread);
    for (const struct job *job = worker->waiting; job; job = job->next)
        count += !strcmp(job->owner, owner);
    thread_unlock(&worker->thread);
    return count;
}
