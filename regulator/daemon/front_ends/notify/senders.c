#include "regulator/daemon/front_ends/notify/senders.h"

#include "comms/notify/transfer.h"
#include "core/text.h"
#include "regulator/notify/message.h"

#include <stdlib.h>

enum { FINISHING_MS = 200, CANCELLING_MS = 2 * SECOND_MS };

struct sender {
    struct transfer *transfer; /* NULL between attempts */
    bool outdated;             /* that transfer began with other settings */
    uint32_t checksum;
    bool mail;
    bool failure_logged;
    uint64_t delivered;
    int64_t delivered_s;
    struct error error; /* of the last attempt */
};

struct senders {
    struct dispatch *dispatch;
    struct logger *logger;
    struct sender at[NOTIFY_TARGETS]; /* by the targets' places */
};

struct senders *senders_create(struct dispatch *dispatch, struct logger *logger)
{
    struct senders *senders = allocate(1, sizeof *senders);
    senders->dispatch = dispatch;
    senders->logger = logger;
    return senders;
}

static void log_change(struct senders *senders, struct sender *sender, const struct target *target, bool delivered)
{
    const bool reached_all = !*sender->error.text, reached_some = delivered && !reached_all;
    if (reached_all && sender->failure_logged) {
        event_log(logger_notes(senders->logger), EVENT_SYSTEM, POINT_NONE, "", "[notify %s] is reached again",
                  target->name);
        sender->failure_logged = false;
    } else if (!sender->failure_logged && (reached_some || queue_has_lasting_failure(&target->queue))) {
        event_log(logger_notes(senders->logger), EVENT_SYSTEM, POINT_NONE, "", "[notify %s] is not reached: %s",
                  target->name, sender->error.text);
        sender->failure_logged = true;
    }
}

/* `settings` is NULL if the target has gone. */
static void end_attempt(struct senders *senders, int place, const struct target_settings *settings, int64_t now_ms)
{
    struct sender *sender = &senders->at[place];
    struct target *target = &senders->dispatch->targets[place];
    struct error error;
    const enum attempt_result result = transfer_finish(sender->transfer, &error);
    const bool delivered = result == ATTEMPT_DELIVERED, outdated = sender->outdated;
    sender->transfer = NULL;
    sender->outdated = false;
    /* The place may have passed to another target meanwhile. */
    if (!settings || !target->queue.sending)
        return;
    senders->dispatch->changed |= delivered && target->queue.sending == SENDING_NOTICES;
    queue_end(&target->queue, settings, result, now_ms);
    if (outdated && !delivered) {
        queue_retry_now(&target->queue);
        return;
    }
    sender->error = error;
    if (delivered) {
        sender->delivered++;
        sender->delivered_s = clock_wall_ms() / SECOND_MS;
    }
    log_change(senders, sender, target, delivered);
}

static void cancel(struct sender *sender)
{
    sender->outdated = sender->transfer != NULL;
    if (sender->transfer)
        transfer_cancel(sender->transfer);
}

static void remove_target(struct senders *senders, int place)
{
    struct sender *sender = &senders->at[place];
    const struct target *target = &senders->dispatch->targets[place];
    if (target->queue.count)
        event_log(logger_notes(senders->logger), EVENT_SYSTEM, POINT_NONE, "",
                  "[notify %s] was removed with notices not delivered: %zu", target->name, target->queue.count);
    *sender = (struct sender){.transfer = sender->transfer};
    cancel(sender);
    dispatch_remove_target(senders->dispatch, place);
}

void senders_follow(struct senders *senders, const struct notify_settings *settings, int64_t now_ms)
{
    struct target *targets = senders->dispatch->targets;
    for (int place = 0; place < NOTIFY_TARGETS; place++) {
        const struct target_settings *wanted = notify_find(settings, targets[place].name);
        if (senders->at[place].transfer && transfer_has_ended(senders->at[place].transfer, 0))
            end_attempt(senders, place, wanted, now_ms);
        if (*targets[place].name && !wanted)
            remove_target(senders, place);
    }
    dispatch_add_targets(senders->dispatch, settings, now_ms);
    for (int place = 0; place < NOTIFY_TARGETS; place++) {
        const struct target_settings *wanted = notify_find(settings, targets[place].name);
        struct sender *sender = &senders->at[place];
        if (!wanted || sender->checksum == wanted->checksum)
            continue;
        cancel(sender);
        queue_retry_now(&targets[place].queue);
        sender->checksum = wanted->checksum;
        sender->mail = wanted->destination.to.count > 0;
        *sender->error.text = '\0';
    }
}

void senders_begin(struct senders *senders, const struct plant *plant, struct notice heartbeat, int64_t now_ms)
{
    for (int place = 0; place < NOTIFY_TARGETS; place++) {
        struct target *target = &senders->dispatch->targets[place];
        const struct target_settings *settings = notify_find(&plant->notify, target->name);
        struct queue *queue = &target->queue;
        if (!settings || senders->at[place].transfer || !queue_begin(queue, settings, now_ms))
            continue;
        struct message message = {plant->station.name, &plant->dictionary, &heartbeat, 1,
                                  .sent_s = clock_wall_ms() / SECOND_MS};
        if (queue->sending == SENDING_NOTICES) {
            message.notices = queue->notices;
            message.count = queue->bundled;
            message.dropped = queue->dropped_told;
        } else {
            heartbeat.id = senders->dispatch->next_id++;
        }
        senders->at[place].transfer =
            transfer_start(&settings->destination, message_compose(&message, settings), false);
    }
}

static const char *state_name(const struct sender *sender)
{
    if (*sender->error.text)
        return "failing";
    return sender->delivered ? "ok" : "waiting";
}

void senders_add_status(const struct senders *senders, cJSON *list)
{
    for (int place = 0; place < NOTIFY_TARGETS; place++) {
        const struct target *target = &senders->dispatch->targets[place];
        const struct sender *sender = &senders->at[place];
        if (!*target->name)
            continue;
        cJSON *item = json_append_object(list);
        cJSON_AddStringToObject(item, "target", target->name);
        cJSON_AddStringToObject(item, "kind", sender->mail ? "mail" : "webhook");
        cJSON_AddStringToObject(item, "state", state_name(sender));
        cJSON_AddNumberToObject(item, "queued", (double)target->queue.count);
        cJSON_AddNumberToObject(item, "dropped", (double)target->queue.dropped);
        cJSON_AddNumberToObject(item, "sent", (double)sender->delivered);
        cJSON_AddStringToObject(item, "last_sent", sender->delivered ? clock_text(sender->delivered_s).text : "");
        cJSON_AddStringToObject(item, "last_error", sender->error.text);
    }
}

void senders_free(struct senders *senders, const struct notify_settings *settings)
{
    const int64_t began_ms = clock_monotonic_ms();
    for (struct sender *sender = senders->at; sender < senders->at + NOTIFY_TARGETS; sender++)
        if (sender->transfer && !transfer_has_ended(sender->transfer, began_ms + FINISHING_MS - clock_monotonic_ms()))
            cancel(sender);
    /* One that hangs even so, in reading a file, ends with the process. */
    for (int place = 0; place < NOTIFY_TARGETS; place++) {
        struct transfer *transfer = senders->at[place].transfer;
        if (transfer && transfer_has_ended(transfer, began_ms + CANCELLING_MS - clock_monotonic_ms()))
            end_attempt(senders, place, notify_find(settings, senders->dispatch->targets[place].name), began_ms);
    }
    free(senders);
}
