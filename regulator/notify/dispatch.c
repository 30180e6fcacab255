#include "regulator/notify/dispatch.h"

#include "core/text.h"

#include <stdlib.h>
#include <string.h>

enum {
    EVENT_DELAY_MS = 2 * SECOND_MS,    /* an event that has not come by then never will */
    RAISING_AGAIN_MS = 30 * SECOND_MS, /* a start forgets the alarms of sensors and devices, and finds them anew */
};

void dispatch_free(struct dispatch *dispatch)
{
    for (int place = 0; place < NOTIFY_TARGETS; place++)
        queue_free(&dispatch->targets[place].queue);
    free(dispatch->alarms);
    *dispatch = (struct dispatch){0};
}

void dispatch_remove_target(struct dispatch *dispatch, int place)
{
    queue_free(&dispatch->targets[place].queue);
    *dispatch->targets[place].name = '\0';
    for (size_t i = 0; i < dispatch->alarm_count; i++) {
        dispatch->alarms[i].escalated &= ~(1u << place);
        dispatch->alarms[i].informed &= ~(1u << place);
    }
    dispatch->changed = true;
}

/* Returns -1 if no target has that name. */
static int find_place(const struct dispatch *dispatch, const char *name)
{
    for (int place = 0; place < NOTIFY_TARGETS; place++)
        if (text_is(dispatch->targets[place].name, name))
            return place;
    return -1;
}

void dispatch_add_targets(struct dispatch *dispatch, const struct notify_settings *settings, int64_t now_ms)
{
    for (size_t i = 0; i < settings->count; i++) {
        const int vacant = find_place(dispatch, "");
        if (vacant < 0 || find_place(dispatch, settings->targets[i].name) >= 0)
            continue;
        struct target *target = &dispatch->targets[vacant];
        text_copy(target->name, sizeof target->name, settings->targets[i].name);
        target->queue.heartbeat_ms = now_ms;
        dispatch->changed = true;
    }
}

static struct known_alarm *find_or_add_alarm(struct dispatch *dispatch, const char *name, int64_t now_ms)
{
    for (size_t i = 0; i < dispatch->alarm_count; i++)
        if (!strcmp(dispatch->alarms[i].last.name, name))
            return &dispatch->alarms[i];
    struct known_alarm *alarm = APPEND(dispatch->alarms, dispatch->alarm_count);
    text_copy(alarm->last.name, sizeof alarm->last.name, name);
    alarm->waiting_since_ms = alarm->agreed_ms = now_ms;
    return alarm;
}

static void enqueue(struct dispatch *dispatch, int place, const struct notice *notice)
{
    queue_add(&dispatch->targets[place].queue, notice);
    dispatch->changed = true;
}

/* `alarm` is NULL for a notice that is about none. */
static bool is_wanted(const struct target_settings *target, int place, const struct notice *notice,
                      const struct known_alarm *alarm)
{
    if (!(target->events & 1u << notice->kind))
        return false;
    if (!alarm)
        return true;
    if (target->escalate_after_ms)
        return alarm->informed & 1u << place;
    return target_chooses_alarm(target, notice->alarm);
}

void dispatch_notice(struct dispatch *dispatch, const struct notify_settings *settings, struct notice notice,
                     int64_t now_ms)
{
    struct known_alarm *alarm = NULL;
    if (notice_types[notice.kind].about_alarm)
        alarm = find_or_add_alarm(dispatch, notice.alarm, now_ms);
    if (alarm && (notice.kind == NOTICE_ALARM || notice.kind == NOTICE_CLEAR)) {
        alarm->told_active = notice.kind == NOTICE_ALARM;
        alarm->agreed_ms = now_ms;
        dispatch->changed = true;
    }
    notice.id = dispatch->next_id++;
    for (int place = 0; place < NOTIFY_TARGETS; place++) {
        const struct target_settings *target = notify_find(settings, dispatch->targets[place].name);
        if (target && is_wanted(target, place, &notice, alarm))
            enqueue(dispatch, place, &notice);
    }
}

static struct notice notice_about(const struct alarm_report *alarm, enum notice_kind kind, const char *verb,
                                  int64_t time_s)
{
    struct notice notice = {.time_s = time_s, .kind = kind};
    text_copy(notice.alarm, sizeof notice.alarm, alarm->name);
    text_format(notice.text, sizeof notice.text, "%s%s: %s", alarm->title, verb, alarm->text);
    return notice;
}

static void escalate(struct dispatch *dispatch, const struct notify_settings *settings, struct known_alarm *alarm,
                     struct dispatch_time time)
{
    for (int place = 0; place < NOTIFY_TARGETS; place++) {
        const struct target_settings *target = notify_find(settings, dispatch->targets[place].name);
        if (!target || !target->escalate_after_ms || alarm->escalated & 1u << place)
            continue;
        if (time.now_ms - alarm->waiting_since_ms < target->escalate_after_ms)
            continue;
        if (!target_chooses_alarm(target, alarm->last.name))
            continue;
        struct notice notice = notice_about(&alarm->last, NOTICE_ESCALATION, " is not acknowledged", time.wall_s);
        notice.id = dispatch->next_id++;
        enqueue(dispatch, place, &notice);
        alarm->escalated |= 1u << place;
        alarm->informed |= 1u << place;
    }
}

static void follow_standing(struct dispatch *dispatch, const struct notify_settings *settings,
                            const struct alarm_report *report, struct dispatch_time time)
{
    struct known_alarm *alarm = find_or_add_alarm(dispatch, report->name, time.now_ms);
    dispatch->changed |= !alarm->listed || alarm->last.acknowledged != report->acknowledged;
    if (alarm->last.acknowledged) {
        alarm->waiting_since_ms = time.now_ms;
        alarm->escalated = 0;
    }
    alarm->last = *report;
    alarm->listed = true;
    if (alarm->told_active == report->active)
        alarm->agreed_ms = time.now_ms;
    const bool untold = time.now_ms - alarm->agreed_ms >= EVENT_DELAY_MS;
    if (untold && report->active)
        dispatch_notice(dispatch, settings, notice_about(report, NOTICE_ALARM, "", report->since_s), time.now_ms);
    else if (untold)
        dispatch_notice(dispatch, settings,
                        notice_about(report, NOTICE_CLEAR, " cleared, to be acknowledged", time.wall_s), time.now_ms);
    if (!report->acknowledged)
        escalate(dispatch, settings, alarm, time);
}

/* Returns whether the alarm can be forgotten. */
static bool follow_absent(struct dispatch *dispatch, const struct notify_settings *settings,
                          const struct known_alarm *alarm, struct dispatch_time time)
{
    if (!alarm->told_active)
        return true;
    if (time.now_ms - alarm->agreed_ms < EVENT_DELAY_MS)
        return false;
    if (!alarm->listed) /* only an event, such as a failed legionella cycle */
        return true;
    if (time.now_ms - dispatch->started_ms < RAISING_AGAIN_MS)
        return false;
    dispatch_notice(dispatch, settings, notice_about(&alarm->last, NOTICE_CLEAR, " is no longer reported", time.wall_s),
                    time.now_ms);
    return true;
}

static bool is_listed(const char *name, const struct alarm_report *standing, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!strcmp(standing[i].name, name))
            return true;
    return false;
}

void dispatch_follow(struct dispatch *dispatch, const struct notify_settings *settings,
                     const struct alarm_report *standing, size_t count, struct dispatch_time time)
{
    /* A device may bear the name of another alarm; the first of the two is followed. */
    for (size_t i = 0; i < count; i++)
        if (!is_listed(standing[i].name, standing, i))
            follow_standing(dispatch, settings, &standing[i], time);
    for (size_t i = dispatch->alarm_count; i-- > 0;) {
        struct known_alarm *alarm = &dispatch->alarms[i];
        if (is_listed(alarm->last.name, standing, count) || !follow_absent(dispatch, settings, alarm, time))
            continue;
        dispatch->changed |= alarm->listed;
        *alarm = dispatch->alarms[--dispatch->alarm_count];
    }
}
