#include "core/events.h"

#include "core/text.h"

#include <stdarg.h>
#include <stdio.h>

static void push(struct events *events, const struct logged_event *event)
{
    if (events->count < EVENTS_QUEUED)
        events->item[events->count++] = *event;
    else
        events->lost++;
}

void event_log(struct events *events, enum event_kind kind, point_id point, const char *who, const char *format, ...)
{
    struct logged_event event = {.time_s = events->now_s, .kind = kind, .point = point};
    char text[2 * sizeof event.text];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    text_copy(event.who, sizeof event.who, who);
    text_copy(event.text, sizeof event.text, text);
    push(events, &event);
}

void events_move(struct events *to, struct events *from)
{
    for (size_t i = 0; i < from->count; i++)
        push(to, &from->item[i]);
    to->lost += from->lost;
    from->count = from->lost = 0;
}

const char *event_kind_name(enum event_kind kind)
{
    static const char *const names[] = {
        [EVENT_SYSTEM] = "system", [EVENT_CONFIG] = "config", [EVENT_WRITE] = "write",
        [EVENT_HAND] = "hand",     [EVENT_LOOP] = "loop",     [EVENT_ALARM] = "alarm",
        [EVENT_CLEAR] = "clear",   [EVENT_ACK] = "ack",       [EVENT_ACCESS] = "access",
    };
    return names[kind];
}
