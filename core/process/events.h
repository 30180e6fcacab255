/* What happened, queued in fixed memory until someone takes it to the log and the store. */
#pragma once

#include "core/process/points.h"

enum event_kind {
    EVENT_SYSTEM, /* start, stop, mode, late scan, clock */
    EVENT_CONFIG,
    EVENT_WRITE,
    EVENT_HAND,
    EVENT_LOOP,
    EVENT_ALARM,
    EVENT_CLEAR,
    EVENT_ACK,
    EVENT_ACCESS,
    EVENT_FINDING, /* of the daily diagnosis */
};

enum { EVENT_KINDS = EVENT_FINDING + 1 };

struct logged_event {
    int64_t time_s;
    enum event_kind kind;
    point_id point;
    char who[48]; /* "" for the controller itself */
    char text[200];
    unsigned stands_for; /* so many lost events, if it is the notice of them */
};

enum { EVENTS_QUEUED = 256 };

/* A full queue ends in a notice of how many events were lost. Alarms are the last to be. */
struct events {
    int64_t now_s; /* stamped on new events */
    size_t count;
    unsigned lost; /* for want of room */
    struct logged_event item[EVENTS_QUEUED];
};

PRINTF(5, 6)
void event_log(struct events *events, enum event_kind kind, point_id point, const char *who, const char *format, ...);

/* Moves all events of one queue to the end of another. */
void events_move(struct events *to, struct events *from);

const char *event_kind_name(enum event_kind kind);
