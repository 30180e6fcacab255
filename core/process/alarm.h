/* One alarm, whether a two-state loop raises it or a fault does. */
#pragma once

#include "core/process/events.h"

struct alarm {
    bool cause;        /* is present */
    bool acknowledged; /* since it was last raised */
    bool standing;     /* the cause is present, or it is latched and not yet acknowledged */
    int64_t since_s;
};

/* Follows the cause, and logs each change as "`subject`: `text`". */
void alarm_update(struct alarm *alarm, bool cause, bool latching, struct events *events, point_id point,
                  const char *subject, const char *text);
