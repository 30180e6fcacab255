#include "regulator/notify/stored.h"

#include "core/json.h"
#include "core/text.h"

#include <inttypes.h>
#include <stdlib.h>

enum { FORMAT = 1 };

static const int64_t year_3000_s = INT64_C(32503680000);

static void add_time(cJSON *object, const char *key, int64_t monotonic_ms, struct dispatch_time time)
{
    const int64_t wall_s = time.wall_s + (monotonic_ms - time.now_ms) / SECOND_MS;
    cJSON_AddNumberToObject(object, key, (double)wall_s);
}

static int64_t read_bounded(const cJSON *object, const char *key, int64_t high)
{
    const int64_t value = json_integer(object, key, 0);
    return value < 0 || value > high ? 0 : value;
}

static int64_t read_time(const cJSON *object, const char *key, struct dispatch_time time)
{
    return time.now_ms + (read_bounded(object, key, year_3000_s) - time.wall_s) * SECOND_MS;
}

static void encode_target(cJSON *out, const struct target *target, struct dispatch_time time)
{
    const struct queue *queue = &target->queue;
    cJSON_AddStringToObject(out, "name", target->name);
    cJSON_AddNumberToObject(out, "dropped", (double)queue->dropped);
    add_time(out, "rested", queue->rested_ms, time);
    add_time(out, "heartbeat", queue->heartbeat_ms, time);
    cJSON *notices = cJSON_AddArrayToObject(out, "notices");
    for (size_t i = 0; i < queue->count; i++) {
        const struct notice *notice = &queue->notices[i];
        struct label id;
        text_format(id.text, sizeof id.text, "%" PRIx64, notice->id);
        cJSON *item = json_append_object(notices);
        cJSON_AddStringToObject(item, "id", id.text);
        cJSON_AddNumberToObject(item, "time", (double)notice->time_s);
        cJSON_AddStringToObject(item, "event", notice_types[notice->kind].name);
        cJSON_AddStringToObject(item, "alarm", notice->alarm);
        cJSON_AddStringToObject(item, "text", notice->text);
    }
}

static void encode_alarm(cJSON *out, const struct known_alarm *alarm, struct dispatch_time time)
{
    cJSON_AddStringToObject(out, "name", alarm->last.name);
    cJSON_AddStringToObject(out, "title", alarm->last.title);
    cJSON_AddStringToObject(out, "text", alarm->last.text);
    cJSON_AddBoolToObject(out, "acknowledged", alarm->last.acknowledged);
    cJSON_AddBoolToObject(out, "active", alarm->told_active);
    cJSON_AddNumberToObject(out, "escalated", alarm->escalated);
    cJSON_AddNumberToObject(out, "informed", alarm->informed);
    add_time(out, "waiting_since", alarm->waiting_since_ms, time);
}

char *dispatch_encode(const struct dispatch *dispatch, bool stopped, struct dispatch_time time)
{
    cJSON *root = cJSON_CreateObject();
    cJSON_AddNumberToObject(root, "format", FORMAT);
    cJSON_AddBoolToObject(root, "stopped", stopped);
    cJSON *targets = cJSON_AddArrayToObject(root, "targets"), *alarms = cJSON_AddArrayToObject(root, "alarms");
    for (int place = 0; place < NOTIFY_TARGETS; place++) {
        cJSON *item = json_append_object(targets);
        if (*dispatch->targets[place].name)
            encode_target(item, &dispatch->targets[place], time);
    }
    for (size_t i = 0; i < dispatch->alarm_count; i++)
        if (dispatch->alarms[i].listed)
            encode_alarm(json_append_object(alarms), &dispatch->alarms[i], time);
    char *text = cJSON_PrintUnformatted(root);
    cJSON_Delete(root);
    if (!text)
        abort();
    return text;
}

/* The clock may have been set back meanwhile. */
static int64_t read_past_time(const cJSON *object, const char *key, struct dispatch_time time)
{
    const int64_t ms = read_time(object, key, time);
    return ms < time.now_ms ? ms : time.now_ms;
}

static void decode_target(struct target *target, const cJSON *in, struct dispatch_time time)
{
    text_copy(target->name, sizeof target->name, json_text(in, "name"));
    if (!*target->name)
        return;
    target->queue.dropped = read_bounded(in, "dropped", INT32_MAX);
    target->queue.rested_ms = read_time(in, "rested", time);
    target->queue.heartbeat_ms = read_past_time(in, "heartbeat", time);
    const cJSON *item;
    cJSON_ArrayForEach(item, json_member(in, "notices"))
    {
        struct notice notice = {.id = strtoull(json_text(item, "id"), NULL, 16),
                                .time_s = read_bounded(item, "time", year_3000_s),
                                .kind = notice_kind_named(json_text(item, "event"))};
        text_copy(notice.alarm, sizeof notice.alarm, json_text(item, "alarm"));
        text_copy(notice.text, sizeof notice.text, json_text(item, "text"));
        if (notice.kind != NOTICE_KINDS && target->queue.count < QUEUE_LIMIT)
            queue_add(&target->queue, &notice);
    }
}

static void decode_alarm(struct known_alarm *alarm, const cJSON *in, struct dispatch_time time)
{
    text_copy(alarm->last.name, sizeof alarm->last.name, json_text(in, "name"));
    text_copy(alarm->last.title, sizeof alarm->last.title, json_text(in, "title"));
    text_copy(alarm->last.text, sizeof alarm->last.text, json_text(in, "text"));
    alarm->last.acknowledged = json_flag(in, "acknowledged");
    alarm->listed = true;
    alarm->told_active = json_flag(in, "active");
    alarm->escalated = (unsigned)read_bounded(in, "escalated", (1 << NOTIFY_TARGETS) - 1);
    alarm->informed = (unsigned)read_bounded(in, "informed", (1 << NOTIFY_TARGETS) - 1);
    alarm->waiting_since_ms = read_past_time(in, "waiting_since", time);
    alarm->agreed_ms = time.now_ms;
}

bool dispatch_decode(struct dispatch *dispatch, const char *text, bool *stopped, struct dispatch_time time)
{
    cJSON *root = cJSON_Parse(text);
    if (json_integer(root, "format", 0) != FORMAT) {
        cJSON_Delete(root);
        return false;
    }
    *stopped = json_flag(root, "stopped");
    for (int place = 0; place < NOTIFY_TARGETS; place++)
        decode_target(&dispatch->targets[place], cJSON_GetArrayItem(json_member(root, "targets"), place), time);
    const cJSON *item;
    cJSON_ArrayForEach(item, json_member(root, "alarms"))
    {
        if (dispatch->alarm_count < KNOWN_ALARMS)
            decode_alarm(APPEND(dispatch->alarms, dispatch->alarm_count), item, time);
    }
    cJSON_Delete(root);
    return true;
}
