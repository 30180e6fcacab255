#include "regulator/notify/queue.h"

#include "regulator/notify/allowance.h"

#include <stdlib.h>
#include <string.h>

enum {
    MESSAGES_IN_A_ROW = 6,
    GAP_MS = SECOND_MS,
    FIRST_RETRY_MS = 5 * SECOND_MS,
    LONGEST_RETRY_MS = 5 * MINUTE_MS,
    NEWS_RETRY_MS = 20 * SECOND_MS, /* a new notice does not sit out a long wait, before its first attempt or after */
    LASTING_MS = MINUTE_MS,
};

void queue_free(struct queue *queue)
{
    free(queue->notices);
    *queue = (struct queue){0};
}

static void remove_notices(struct queue *queue, size_t first, size_t count)
{
    queue->count -= count;
    memmove(queue->notices + first, queue->notices + first + count, (queue->count - first) * sizeof *queue->notices);
}

/* So one alarm that chatters cannot push the others out. */
static size_t least_needed(const struct queue *queue)
{
    const struct notice *notices = queue->notices;
    for (size_t i = queue->bundled; i < queue->count; i++)
        for (size_t later = i + 1; later < queue->count; later++)
            if (notices[later].kind == notices[i].kind && !strcmp(notices[later].alarm, notices[i].alarm))
                return i;
    return queue->bundled;
}

void queue_add(struct queue *queue, const struct notice *notice)
{
    *APPEND(queue->notices, queue->count) = *notice;
    if (queue->count > QUEUE_LIMIT) {
        remove_notices(queue, least_needed(queue), 1);
        queue->dropped++;
    }
    queue->has_news = true;
    if (queue->failures && queue->next_ms > queue->last_failure_ms + NEWS_RETRY_MS)
        queue->next_ms = queue->last_failure_ms + NEWS_RETRY_MS;
}

enum sending queue_begin(struct queue *queue, const struct target_settings *target, int64_t now_ms)
{
    /* A stored allowance may come from another clock, or a longer period. */
    if (queue->rested_ms > now_ms + MESSAGES_IN_A_ROW * target->bundle_ms)
        queue->rested_ms = now_ms + MESSAGES_IN_A_ROW * target->bundle_ms;
    if (queue->sending || now_ms < queue->next_ms)
        return SENDING_NOTHING;
    if (queue->count && allowance_permits(queue->rested_ms, MESSAGES_IN_A_ROW, target->bundle_ms, now_ms)) {
        const size_t limit = queue->bundle_limit ? queue->bundle_limit : BUNDLE_LIMIT;
        queue->bundled = queue->count < limit ? queue->count : limit;
        queue->dropped_told = queue->dropped;
        queue->sending = SENDING_NOTICES;
        queue->sending_news = queue->has_news;
        queue->has_news = false;
    } else if (target->heartbeat_ms && now_ms >= queue->heartbeat_ms + target->heartbeat_ms) {
        queue->sending = SENDING_HEARTBEAT;
    }
    return queue->sending;
}

static void note_delivery(struct queue *queue, const struct target_settings *target, int64_t now_ms)
{
    queue->failures = 0;
    if (queue->sending == SENDING_HEARTBEAT) {
        /* On its beat, unless a whole one was missed. */
        const int64_t due_ms = queue->heartbeat_ms + target->heartbeat_ms;
        queue->heartbeat_ms = now_ms - due_ms < target->heartbeat_ms ? due_ms : now_ms;
        return;
    }
    remove_notices(queue, 0, queue->bundled);
    queue->dropped -= queue->dropped_told;
    queue->next_ms = now_ms + GAP_MS;
    allowance_spend(&queue->rested_ms, target->bundle_ms, now_ms);
    /* The refusals may have had another cause than length, and short bundles never catch up with a flood. */
    queue->bundle_limit *= 2;
    if (!queue->count || queue->bundle_limit >= BUNDLE_LIMIT)
        queue->bundle_limit = 0;
}

static void note_failure(struct queue *queue, enum attempt_result result, int64_t now_ms)
{
    if (!queue->failures)
        queue->first_failure_ms = now_ms;
    queue->last_failure_ms = now_ms;
    int64_t wait_ms = FIRST_RETRY_MS;
    for (int i = 0; i < queue->failures && wait_ms < LONGEST_RETRY_MS; i++)
        wait_ms *= 2;
    if (result == ATTEMPT_TOO_LARGE && queue->bundled > 1) {
        queue->bundle_limit = queue->bundled / 2;
        wait_ms = FIRST_RETRY_MS;
    }
    if ((queue->sending_news || queue->has_news) && wait_ms > NEWS_RETRY_MS)
        wait_ms = NEWS_RETRY_MS;
    queue->failures++;
    queue->next_ms = now_ms + (wait_ms < LONGEST_RETRY_MS ? wait_ms : LONGEST_RETRY_MS);
}

void queue_end(struct queue *queue, const struct target_settings *target, enum attempt_result result, int64_t now_ms)
{
    if (result == ATTEMPT_DELIVERED)
        note_delivery(queue, target, now_ms);
    else
        note_failure(queue, result, now_ms);
    queue->sending = SENDING_NOTHING;
    queue->sending_news = false;
    queue->bundled = 0;
}

void queue_retry_now(struct queue *queue)
{
    queue->failures = 0;
    queue->next_ms = 0;
    queue->bundle_limit = 0;
}

bool queue_has_lasting_failure(const struct queue *queue)
{
    return queue->failures && queue->last_failure_ms - queue->first_failure_ms >= LASTING_MS;
}
