#include "core/process/alarm.h"

void alarm_update(struct alarm *alarm, bool cause, bool latching, struct events *events, point_id point,
                  const char *subject, const char *text)
{
    const bool standing = cause || (alarm->standing && latching && !alarm->acknowledged);
    if (cause && !alarm->cause) {
        alarm->acknowledged = false;
        alarm->since_s = events->now_s;
        event_log(events, EVENT_ALARM, point, "", "%s: %s", subject, text);
    } else if (!cause && alarm->cause) {
        event_log(events, EVENT_CLEAR, point, "", "%s cleared%s: %s", subject, standing ? ", to be acknowledged" : "",
                  text);
    }
    alarm->cause = cause;
    alarm->standing = standing;
}
