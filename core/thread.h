/* A thread with one lock, a way to be woken, and a way to be told to stop. */
#pragma once

#include "core/base.h"

#include <pthread.h>

struct thread {
    pthread_t id;
    pthread_mutex_t lock;
    pthread_cond_t woken;
    bool started;
    bool stopping; /* under the lock */
};

/* The lock works from here on. It lends its holder a waiter's priority, so nobody holds the scan up for long. */
void thread_init(struct thread *thread);

/* The new thread takes no signals. */
void thread_start(struct thread *thread, const char *name, void *(*run)(void *), void *context);

/* Sets `stopping` and waits for the end. The lock still works afterwards. */
void thread_stop(struct thread *thread);

void thread_lock(struct thread *thread);
void thread_unlock(struct thread *thread);
void thread_wake(struct thread *thread);

/* With the lock held: waits until woken, but at most so long, and not at all once it is stopping. */
void thread_wait(struct thread *thread, int64_t ms);
