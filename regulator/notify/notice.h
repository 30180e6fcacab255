/* One thing that a target is told. */
#pragma once

#include "core/process/events.h"

/* Those that a target can choose come first. */
enum notice_kind {
    NOTICE_ALARM,
    NOTICE_CLEAR,
    NOTICE_ACK,
    NOTICE_RESTART,
    NOTICE_FINDING,
    NOTICE_ESCALATION,
    NOTICE_HEARTBEAT,
    NOTICE_TEST,
    NOTICE_KINDS,
    NOTICE_CHOICES = NOTICE_ESCALATION,
};

struct notice_type {
    const char *name; /* in the key `events`, in JSON and in the stored queue */
    bool logged;      /* it is made from each event of the kind `event` */
    enum event_kind event;
    bool about_alarm; /* so the keys `alarms` and `except` apply */
};

extern const struct notice_type notice_types[NOTICE_KINDS];

enum { ALARM_NAME_SIZE = 48 };

struct notice {
    uint64_t id; /* the same in every attempt, so that a receiver can tell a repeat */
    int64_t time_s;
    enum notice_kind kind;
    char alarm[ALARM_NAME_SIZE]; /* as `status` names it, or "" */
    char text[240];              /* in English */
};

/* Returns NOTICE_KINDS for another name. */
enum notice_kind notice_kind_named(const char *name);

/* Returns false for an event that no target can choose. */
bool notice_from_event(struct notice *notice, const struct logged_event *event);
