#include "regulator/notify/notice.h"

#include "core/text.h"

#include <string.h>

const struct notice_type notice_types[NOTICE_KINDS] = {
    [NOTICE_ALARM] = {"alarm", .logged = true, .event = EVENT_ALARM, .about_alarm = true},
    [NOTICE_CLEAR] = {"clear", .logged = true, .event = EVENT_CLEAR, .about_alarm = true},
    [NOTICE_ACK] = {"ack", .logged = true, .event = EVENT_ACK, .about_alarm = true},
    [NOTICE_RESTART] = {.name = "restart"},
    [NOTICE_FINDING] = {"finding", .logged = true, .event = EVENT_FINDING},
    [NOTICE_ESCALATION] = {"escalation", .about_alarm = true},
    [NOTICE_HEARTBEAT] = {.name = "heartbeat"},
    [NOTICE_TEST] = {.name = "test"},
};

enum notice_kind notice_kind_named(const char *name)
{
    enum notice_kind kind = 0;
    while (kind < NOTICE_KINDS && !text_is(name, notice_types[kind].name))
        kind++;
    return kind;
}

/* An alarm that has no point is named only by the start of its event's text. */
static void name_alarm(struct notice *notice, const struct logged_event *event)
{
    static const char *const endings[] = {": ", " cleared: ", " cleared, to be acknowledged: ", " acknowledged: "};
    size_t length = strlen(event->text);
    for (size_t i = 0; i < COUNT(endings); i++) {
        const char *found = strstr(event->text, endings[i]);
        if (found && (size_t)(found - event->text) < length)
            length = (size_t)(found - event->text);
    }
    if (event->point)
        text_copy(notice->alarm, sizeof notice->alarm, point_name(event->point).text);
    else
        text_format(notice->alarm, sizeof notice->alarm, "%.*s", (int)length, event->text);
}

bool notice_from_event(struct notice *notice, const struct logged_event *event)
{
    for (enum notice_kind kind = 0; kind < NOTICE_KINDS; kind++) {
        if (!notice_types[kind].logged || notice_types[kind].event != event->kind)
            continue;
        *notice = (struct notice){.time_s = event->time_s, .kind = kind};
        text_copy(notice->text, sizeof notice->text, event->text);
        if (notice_types[kind].about_alarm)
            name_alarm(notice, event);
        return true;
    }
    return false;
}
