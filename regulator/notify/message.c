#include "regulator/notify/message.h"

#include "comms/notify/mail.h"
#include "core/clock.h"
#include "core/json.h"
#include "core/language/sentence.h"
#include "core/text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/random.h>

enum { STATION_SIZE = 80, LINE_SIZE = sizeof(struct sentence) + 200 };

struct wording {
    char station[STATION_SIZE];
    struct label id;
    struct sentence *texts; /* of the notices */
    char subject[LINE_SIZE];
    char *body;
};

/* A bundle is titled by its first alarm, which matters more than a restart or a clearing. */
static size_t leading_notice(const struct message *message)
{
    for (size_t i = 0; i < message->count; i++)
        if (message->notices[i].kind == NOTICE_ALARM || message->notices[i].kind == NOTICE_ESCALATION)
            return i;
    return 0;
}

static void word(struct wording *wording, const struct message *message, enum language language)
{
    const size_t size = (message->count + 2) * LINE_SIZE;
    wording->texts = allocate(message->count, sizeof *wording->texts);
    wording->body = allocate(size, 1);
    text_copy(wording->station, sizeof wording->station, message->station);
    text_make_printable(wording->station);
    text_format(wording->id.text, sizeof wording->id.text, "%016" PRIx64 ".%zu", message->notices[0].id,
                message->count);
    text_format(wording->body, size, "%s:", wording->station);
    for (size_t i = 0; i < message->count; i++) {
        const struct notice *notice = &message->notices[i];
        wording->texts[i] = sentence_translate(language, message->dictionary, "event", notice->text);
        text_make_printable(wording->texts[i].text);
        text_append(wording->body, size, "%c%s (%s)", message->count > 1 ? '\n' : ' ', wording->texts[i].text,
                    clock_text(notice->time_s).text);
    }
    if (message->dropped)
        text_append(wording->body, size, "\n%s: %" PRId64, translate(language, "Left out, because the queue was full"),
                    message->dropped);
    text_format(wording->subject, sizeof wording->subject, "%s: %s", wording->station,
                wording->texts[leading_notice(message)].text);
    if (message->count > 1)
        text_append(wording->subject, sizeof wording->subject, " (+%zu)", message->count - 1);
}

static void add_particulars(cJSON *out, const struct notice *notice)
{
    char alarm[sizeof notice->alarm];
    text_copy(alarm, sizeof alarm, notice->alarm);
    text_make_printable(alarm);
    cJSON_AddStringToObject(out, "event", notice_types[notice->kind].name);
    cJSON_AddStringToObject(out, "alarm", alarm);
    cJSON_AddNumberToObject(out, "time", (double)notice->time_s);
}

static char *compose_json(const struct message *message, const struct wording *wording)
{
    cJSON *root = cJSON_CreateObject();
    cJSON_AddStringToObject(root, "text", wording->body);
    cJSON_AddStringToObject(root, "station", wording->station);
    cJSON_AddStringToObject(root, "id", wording->id.text);
    add_particulars(root, &message->notices[leading_notice(message)]);
    cJSON_AddNumberToObject(root, "dropped", (double)message->dropped);
    cJSON *notices = cJSON_AddArrayToObject(root, "notices");
    for (size_t i = 0; i < message->count; i++) {
        struct label id;
        text_format(id.text, sizeof id.text, "%016" PRIx64, message->notices[i].id);
        cJSON *item = json_append_object(notices);
        cJSON_AddStringToObject(item, "id", id.text);
        add_particulars(item, &message->notices[i]);
        cJSON_AddStringToObject(item, "text", wording->texts[i].text);
    }
    char *text = cJSON_PrintUnformatted(root);
    cJSON_Delete(root);
    if (!text)
        abort();
    return text;
}

char *message_compose(const struct message *message, const struct target_settings *target)
{
    struct wording wording;
    word(&wording, message, target->language);
    char *payload;
    if (target->destination.to.count) {
        /* A mailbox that two targets reach would drop the second mail of one Message-ID. */
        text_append(wording.id.text, sizeof wording.id.text, ".%08" PRIx32, target->checksum);
        payload = mail_compose(&target->destination, wording.id.text, message->sent_s, wording.subject, wording.body);
    } else {
        payload = compose_json(message, &wording);
    }
    free(wording.texts);
    free(wording.body);
    return payload;
}

uint64_t message_first_id(void)
{
    /* Early in a boot there may be no randomness yet, and heating does not wait for it. */
    uint64_t id;
    return getrandom(&id, sizeof id, GRND_NONBLOCK) == sizeof id ? id : (uint64_t)clock_wall_ms() << 20;
}
