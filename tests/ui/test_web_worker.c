/* Whose query runs next. */
#include "core/text.h"
#include "tests/support/fixture.h"
#include "ui/web/worker.h"

#include <event2/event.h>
#include <semaphore.h>

static sem_t begun, released;
static char order[16];

static void work(struct job *job)
{
    sem_post(&begun);
    if (!*order)
        sem_wait(&released);
    text_append(order, sizeof order, "%s", job->owner);
}

static void finish(struct job *job)
{
    assert_false(job->cancelled);
}

static void owners_take_turns_however_many_jobs_one_has(void **state)
{
    static const char owners[] = "aaaaabbc";
    struct job jobs[sizeof owners - 1];
    struct event_base *base = event_base_new();
    struct worker *worker = worker_create(base, "test");
    sem_init(&begun, 0, 0);
    sem_init(&released, 0, 0);
    for (size_t i = 0; i < COUNT(jobs); i++) {
        jobs[i] = (struct job){.work = work, .finish = finish, .owner = {owners[i]}};
        worker_add(worker, &jobs[i]);
        if (i == 0)
            sem_wait(&begun);
    }
    assert_int_equal(worker_waiting(worker, "a"), 4);
    assert_int_equal(worker_waiting(worker, "c"), 1);
    sem_post(&released);
    while (worker_load(worker))
        event_base_loop(base, EVLOOP_ONCE);
    assert_string_equal(order, "aabcabaa");
    worker_free(worker);
    event_base_free(base);
}

RUN_TESTS(TEST(owners_take_turns_however_many_jobs_one_has))
