/* Seeds: tests/fuzz/seeds/notify-queue.json */
#include "regulator/config/merge.h"
#include "regulator/notify/message.h"
#include "regulator/notify/stored.h"
#include "regulator/plant/plant.h"
#include "tests/fuzz/fuzz.h"

static void check_mail(const char *mail)
{
    int headers = 0;
    const char *body = strstr(mail, "\r\n\r\n");
    for (const char *at = mail; at <= body; at++)
        headers += at[0] == '\r' && at[2] != ' ';
    if (headers != 9 || strstr(mail, "\n."))
        abort();
}

/* Any text as the stored queue, and as a URL. What is read must be storable, and must not break out of a mail. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct plant *plant;
    struct error error;
    if (!plant)
        plant = config_build("[notify a]\nurl = smtp://localhost\nto = a@example.org\nlanguage = cs\n"
                             "[notify b]\nurl = http://localhost\nescalate_after = 1m\n",
                             "", &error);
    const struct dispatch_time time = {1000, 1768478400};
    struct dispatch dispatch = {0}, again = {0};
    char *text = fuzz_text(data, size);
    destination_route(&plant->notify.targets[1].destination, text, &(struct delivery_route){0}, &error);
    bool stopped = false;
    dispatch_decode(&dispatch, text, &stopped, time);
    free(text);
    dispatch_follow(&dispatch, &plant->notify, NULL, 0, (struct dispatch_time){HOUR_MS, time.wall_s});
    for (size_t place = 0; place < plant->notify.count; place++) {
        const struct target_settings *target = &plant->notify.targets[place];
        struct queue *queue = &dispatch.targets[place].queue;
        if (queue_begin(queue, target, HOUR_MS) != SENDING_NOTICES)
            continue;
        const struct message message = {"A", &plant->dictionary, queue->notices, queue->bundled, queue->dropped, 0};
        text = message_compose(&message, target);
        if (target->route.mail)
            check_mail(text);
        free(text);
    }
    text = dispatch_encode(&dispatch, stopped, time);
    if (!dispatch_decode(&again, text, &stopped, time) ||
        again.targets[0].queue.count != dispatch.targets[0].queue.count)
        abort();
    free(text);
    dispatch_free(&dispatch);
    dispatch_free(&again);
    return 0;
}
