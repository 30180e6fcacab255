#include "core/process/events.h"

#include "core/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static bool is_about_alarm(const struct logged_event *event)
{
    return event->kind == EVENT_ALARM || event->kind == EVENT_CLEAR || event->kind == EVENT_ACK;
}

/* Puts the event last before the notice, in place of the oldest that matters less. */
static void displace(struct events *events, const struct logged_event *event)
{
    struct logged_event *last = &events->item[EVENTS_QUEUED - 2];
    for (struct logged_event *item = events->item; item <= last; item++) {
        if (is_about_alarm(item) || item->stands_for)
            continue;
        memmove(item, item + 1, (size_t)(last - item) * sizeof *item);
        *last = *event;
        return;
    }
}

static void push(struct events *events, const struct logged_event *event)
{
    struct logged_event *notice = &events->item[EVENTS_QUEUED - 1];
    if (events->count < EVENTS_QUEUED - 1) {
        events->item[events->count++] = *event;
        return;
    }
    if (events->count < EVENTS_QUEUED)
        *notice = (struct logged_event){.time_s = event->time_s, .kind = EVENT_SYSTEM};
    events->count = EVENTS_QUEUED;
    if (is_about_alarm(event))
        displace(events, event);
    events->lost += !event->stands_for;
    notice->stands_for += event->stands_for ? event->stands_for : 1;
    text_format(notice->text, sizeof notice->text, "events came faster than they could be stored; %u lost",
                notice->stands_for);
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
        [EVENT_SYSTEM] = "system", [EVENT_CONFIG] = "config",   [EVENT_WRITE] = "write", [EVENT_HAND] = "hand",
        [EVENT_LOOP] = "loop",     [EVENT_ALARM] = "alarm",     [EVENT_CLEAR] = "clear", [EVENT_ACK] = "ack",
        [EVENT_ACCESS] = "access", [EVENT_FINDING] = "finding",
    };
    return names[kind];
}
