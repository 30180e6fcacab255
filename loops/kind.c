#include "loops/kind.h"

void loop_alarm_follow(const struct loop_alarm *which, struct alarm *alarm, bool cause, const struct scan *scan)
{
    const bool released = alarm->standing && !cause && (alarm->acknowledged || !which->latching);
    if (cause != alarm->cause || released) {
        const struct label title = dictionary_title(scan->dictionary, which->point);
        if (which->listed) {
            alarm_update(alarm, cause, which->latching, scan->events, which->point, title.text, which->text);
        } else {
            *alarm = (struct alarm){.cause = cause, .standing = cause};
            event_log(scan->events, EVENT_LOOP, which->point, "", "%s %s: %s", title.text, cause ? "on" : "off",
                      which->text);
        }
    }
    scan->image->value[which->point] = alarm->standing;
}
