/* What waits for one target, and when it is sent: bundling, retries and the heartbeat. No I/O and no clock. */
#pragma once

#include "comms/notify/attempt.h"
#include "regulator/notify/settings.h"

enum { QUEUE_LIMIT = 500, BUNDLE_LIMIT = 100 };

enum sending { SENDING_NOTHING, SENDING_NOTICES, SENDING_HEARTBEAT };

/* Start from zeros. Times are monotonic. */
struct queue {
    struct notice *notices; /* oldest first */
    size_t count;
    int64_t dropped; /* for want of room, and not yet told */
    enum sending sending;
    size_t bundled;       /* so many of the first notices are on their way */
    int64_t dropped_told; /* by that message */
    size_t bundle_limit;  /* lowered while the target refuses long messages; 0 for BUNDLE_LIMIT */
    int64_t rested_ms;    /* of the allowance of messages */
    int64_t next_ms;      /* no attempt begins before */
    int64_t heartbeat_ms; /* when the last was delivered, or the target began */
    int failures;         /* in a row */
    bool has_news;        /* a notice has come since the last attempt began */
    bool sending_news;    /* that attempt was the first after one */
    int64_t first_failure_ms, last_failure_ms;
};

void queue_free(struct queue *queue);

/* A full queue drops the oldest notice that a later one repeats, or else its oldest. */
void queue_add(struct queue *queue, const struct notice *notice);

/* Decides what goes now. Unless that is nothing, queue_end must follow. */
enum sending queue_begin(struct queue *queue, const struct target_settings *target, int64_t now_ms);
void queue_end(struct queue *queue, const struct target_settings *target, enum attempt_result result, int64_t now_ms);

/* For a target whose settings have changed: past failures no longer hold it back. */
void queue_retry_now(struct queue *queue);

/* Whether its attempts have failed for long enough to be worth an event. */
bool queue_has_lasting_failure(const struct queue *queue);
