#include "core/thread.h"

#include "core/error.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

void thread_init(struct thread *thread)
{
    *thread = (struct thread){0};
    pthread_mutexattr_t lending;
    pthread_mutexattr_init(&lending);
    pthread_mutexattr_setprotocol(&lending, PTHREAD_PRIO_INHERIT);
    if (pthread_mutex_init(&thread->lock, &lending) != 0)
        pthread_mutex_init(&thread->lock, NULL);
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&thread->woken, &monotonic);
}

void thread_start(struct thread *thread, const char *name, void *(*run)(void *), void *context)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const int cause = pthread_create(&thread->id, NULL, run, context);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (cause) {
        complain("promos: cannot start the %s thread: %s", name, strerror(cause));
        abort();
    }
    pthread_setname_np(thread->id, name);
    thread->started = true;
}

void thread_stop(struct thread *thread)
{
    thread_lock(thread);
    thread->stopping = true;
    thread_wake(thread);
    thread_unlock(thread);
    if (thread->started)
        pthread_join(thread->id, NULL);
    thread->started = false;
}

void thread_lock(struct thread *thread)
{
    pthread_mutex_lock(&thread->lock);
}

void thread_unlock(struct thread *thread)
{
    pthread_mutex_unlock(&thread->lock);
}

void thread_wake(struct thread *thread)
{
    pthread_cond_broadcast(&thread->woken);
}

void thread_wait(struct thread *thread, int64_t ms)
{
    if (thread->stopping || ms <= 0)
        return;
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    const int64_t ns = until.tv_nsec + ms % SECOND_MS * 1000000;
    until.tv_sec += (time_t)(ms / SECOND_MS + ns / 1000000000);
    until.tv_nsec = (long)(ns % 1000000000);
    pthread_cond_timedwait(&thread->woken, &thread->lock, &until);
}
