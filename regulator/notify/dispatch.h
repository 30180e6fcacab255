/* Who is told what: the targets' queues, and the alarms that they know of. No I/O and no clock.
 * Events bring the news. The standing alarms time the escalations, and mend what a kill or a reload has left untold. */
#pragma once

#include "regulator/notify/queue.h"

enum { KNOWN_ALARMS = 2000 };

/* A standing alarm, as `status` lists it. */
struct alarm_report {
    char name[ALARM_NAME_SIZE];
    char title[48]; /* the name and its alias */
    char text[160];
    bool active, acknowledged;
    int64_t since_s;
};

struct known_alarm {
    struct alarm_report last;
    bool listed;              /* it has been seen standing, so `last` has more than a name */
    bool told_active;         /* its last notice said that it was raised */
    int64_t waiting_since_ms; /* for an acknowledgement */
    int64_t agreed_ms;        /* when `told_active` last agreed with the standing alarms */
    unsigned escalated;       /* a bit for each target: since it last began to wait */
    unsigned informed;        /* likewise, since it began to stand */
};

/* It keeps its place through reloads. */
struct target {
    char name[TARGET_NAME_SIZE]; /* "" while the place is free */
    struct queue queue;
};

/* Start from zeros, with a random `next_id` and `started_ms` set. */
struct dispatch {
    struct target targets[NOTIFY_TARGETS];
    struct known_alarm *alarms;
    size_t alarm_count;
    uint64_t next_id;
    int64_t started_ms;
    bool changed; /* in what is stored */
};

struct dispatch_time {
    int64_t now_ms; /* monotonic */
    int64_t wall_s;
};

void dispatch_free(struct dispatch *dispatch);

void dispatch_remove_target(struct dispatch *dispatch, int place);

/* Gives each new target a place, after those that have gone were removed. The calls below rely on both. */
void dispatch_add_targets(struct dispatch *dispatch, const struct notify_settings *settings, int64_t now_ms);

/* Gives the notice an id, and queues it for the targets that choose it. */
void dispatch_notice(struct dispatch *dispatch, const struct notify_settings *settings, struct notice notice,
                     int64_t now_ms);

/* To be called often. The list may be a moment ahead of the notices, or behind them. */
void dispatch_follow(struct dispatch *dispatch, const struct notify_settings *settings,
                     const struct alarm_report *standing, size_t count, struct dispatch_time time);
