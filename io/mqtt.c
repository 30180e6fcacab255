/* Wireless sensors, whose gateway publishes to an MQTT broker. */
#include "comms/line.h"
#include "comms/mqtt/payload.h"
#include "comms/mqtt/session.h"
#include "comms/mqtt/topics.h"
#include "core/clock.h"
#include "core/process/image.h"
#include "core/text.h"
#include "io/drivers.h"
#include "io/mapping.h"
#include "io/reports.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <zlib.h>

enum {
    USUAL_TIMEOUT_MS = 3 * HOUR_MS, /* on a battery, a sensor may sleep for two hours */
    STEP_MS = 10,
    RETAINED_WITHIN_MS = 150, /* after the broker has agreed to a subscription */
    PROBE_LISTENS_MS = 3 * SECOND_MS,
    RETRY_MS = 5 * SECOND_MS, /* of a refused subscription */
    LONGEST_PAUSE_MS = 2 * SECOND_MS,
    LARGEST_PACKET = 4 * PAYLOAD_LIMIT,
};

struct subscription {
    char *topic;
    int id; /* while the broker's answer is awaited */
    const char *refusal;
    bool heard;       /* on this connection */
    uint32_t last;    /* checksum of the last message; 0 for none */
    uint32_t stored;  /* likewise, of a retained one that later messages may have left in place */
    bool store_known; /* it has been looked at again since a later message */
};

struct sensor {
    struct subscription *subscription;
    bool reported;
    int64_t reported_ms;
    char remark[100]; /* why it has no value */
};

struct listener {
    struct mqtt_session session;
    struct poll *poll; /* the one under way */
    struct subscription *subscriptions;
    int subscription_count;
    struct sensor *sensors; /* as device.points */
    int connections;
    int64_t subscribed_ms, retry_due_ms;
    bool listening; /* the retained messages of this connection have had their time */
};

/* For the caller to free. Quotes keep the blanks at its ends. */
static char *unquote(const char *text)
{
    const int length = (int)strlen(text);
    const bool quoted = length >= 2 && text[0] == '"' && text[length - 1] == '"';
    return quoted ? allocate_text("%.*s", length - 2, text + 1) : duplicate(text);
}

static void configure(struct io_settings *io, struct device *device, struct reader *reader)
{
    (void)io;
    mqtt_access_read_or_inherit(device->settings, reader, device->section, &device->link);
    if (!section_entry(device->section, "timeout"))
        device->timeout_ms = USUAL_TIMEOUT_MS;
    if (!section_entry(device->section, "answer_time"))
        device->answer_time_ms = SECOND_MS;
    /* A poll only collects what has come, and keeps the connection alive. */
    device->period_ms = SAMPLE_MS;
}

static bool place(const struct device *device, point_id point, const struct section *section, struct channel *channel,
                  struct error *error)
{
    (void)device;
    channel->format = FORMAT_FLOAT64;
    /* Samples may be an hour apart. */
    channel->filter = section_entry(section, "filter") ? channel->filter : 0;
    if (point_has(point, TRAIT_OUTPUT))
        return FAIL(error, "topics are only read");
    char *topic = unquote(channel->address);
    const bool valid = topic_is_valid(topic);
    free(topic);
    return valid || FAIL(error, "expected one sensor's topic, such as zigbee2mqtt/Room 12, with no + or #");
}

static void subscribe(struct listener *listener, struct subscription *subscription)
{
    const char *refusal;
    subscription->id = mqtt_session_subscribe(&listener->session, subscription->topic, 0, &refusal);
    if (refusal)
        subscription->refusal = refusal;
}

static void on_connected(void *context)
{
    struct listener *listener = context;
    listener->connections++;
    listener->listening = false;
    for (int i = 0; i < listener->subscription_count; i++) {
        listener->subscriptions[i].heard = false;
        subscribe(listener, &listener->subscriptions[i]);
    }
}

static void on_subscribed(void *context, int id, const char *refusal)
{
    struct listener *listener = context;
    listener->subscribed_ms = clock_monotonic_ms();
    for (int i = 0; i < listener->subscription_count; i++) {
        if (listener->subscriptions[i].id == id) {
            listener->subscriptions[i].id = 0;
            listener->subscriptions[i].refusal = refusal;
        }
    }
}

/* Each connection brings the retained message again. It is news only if it was published during the outage. */
static bool is_news(struct listener *listener, struct subscription *subscription, const struct mqtt_message *message)
{
    const uint32_t checksum = (uint32_t)crc32_z(0, (const Bytef *)message->payload, message->size) | 1;
    const bool first = !subscription->heard;
    subscription->heard = true;
    if (!message->retained) {
        /* Subscribing again shows whether this one has replaced the retained one. */
        if (subscription->stored && !subscription->store_known)
            subscribe(listener, subscription);
        subscription->store_known = true;
        subscription->last = checksum;
        return true;
    }
    if (!first) {
        subscription->stored = checksum == subscription->last ? 0 : checksum;
        return false;
    }
    if (checksum == subscription->last || checksum == subscription->stored)
        return false;
    subscription->last = subscription->stored = checksum;
    subscription->store_known = false;
    return true;
}

static void take_value(struct listener *listener, int index, const struct payload *payload, bool retained)
{
    struct poll *poll = listener->poll;
    struct sensor *sensor = &listener->sensors[index];
    const point_id point = poll->device->points[index];
    char *field = unquote(poll->io->channel[point].field);
    struct error remark;
    double value;
    int64_t heard_s;
    bool taken = payload_value(payload, field, &value, &remark);
    /* A thermometer that says "offline" has not measured 0 °C. */
    const bool measures = point_in(point, POINT_AD, ANALOG_INPUTS) || point_in(point, POINT_C, COUNTERS);
    if (taken && measures && payload_is_switch(payload, field)) {
        value = BAD;
        error_set(&remark, "the value is not a number");
    }
    free(field);
    if (taken && retained && payload_time(payload, &heard_s) &&
        heard_s < (clock_wall_ms() - poll->device->timeout_ms) / SECOND_MS)
        taken = FAIL(&remark, "the retained message is from %s", clock_text(heard_s).text);
    /* Many sensors send their quantities in separate messages. */
    if (taken || !sensor->reported)
        text_copy(sensor->remark, sizeof sensor->remark, remark.text);
    if (!taken)
        return;
    /* After a reload, only the scan knows whether the point has had this message before. */
    if (retained && listener->connections == 1)
        reports_mark_stored(poll->field, point);
    sensor->reported = true;
    sensor->reported_ms = poll->now_ms;
    mapping_put(poll, point, value);
}

static void on_message(void *context, const struct mqtt_message *message)
{
    struct listener *listener = context;
    for (int i = 0; i < listener->subscription_count; i++) {
        struct subscription *subscription = &listener->subscriptions[i];
        if (strcmp(subscription->topic, message->topic) != 0 || !is_news(listener, subscription, message))
            continue;
        struct payload payload;
        payload_parse(&payload, message->payload, message->size);
        for (int j = 0; j < listener->poll->device->point_count; j++)
            if (listener->sensors[j].subscription == subscription)
                take_value(listener, j, &payload, message->retained);
        payload_free(&payload);
    }
}

static struct subscription *subscription_for(struct listener *listener, const char *address)
{
    char *topic = unquote(address);
    for (int i = 0; i < listener->subscription_count; i++) {
        if (!strcmp(listener->subscriptions[i].topic, topic)) {
            free(topic);
            return &listener->subscriptions[i];
        }
    }
    listener->subscriptions[listener->subscription_count].topic = topic;
    return &listener->subscriptions[listener->subscription_count++];
}

static void start(struct listener *listener, const struct poll *poll)
{
    static const struct mqtt_handlers handlers = {on_connected, on_message, on_subscribed, NULL};
    const struct device *device = poll->device;
    listener->subscriptions = allocate((size_t)device->point_count + 1, sizeof *listener->subscriptions);
    listener->sensors = allocate((size_t)device->point_count + 1, sizeof *listener->sensors);
    for (int i = 0; i < device->point_count; i++)
        listener->sensors[i] =
            (struct sensor){.subscription = subscription_for(listener, poll->io->channel[device->points[i]].address),
                            .remark = "no message yet"};
    listener->session = (struct mqtt_session){.target = {.broker = device->link, .largest_packet = LARGEST_PACKET},
                                              .handlers = &handlers,
                                              .context = listener,
                                              .longest_pause_ms = LONGEST_PAUSE_MS};
    /* A broker drops the older of two clients with one name, and `probe` may run beside the controller. */
    uint64_t number;
    if (getrandom(&number, sizeof number, GRND_NONBLOCK) != sizeof number)
        number = (uint64_t)clock_wall_ms() ^ (uintptr_t)listener;
    text_format(listener->session.target.client_id, MQTT_TEXT_SIZE, "promos%016" PRIx64, number);
}

static bool has_retained_messages(const struct listener *listener)
{
    bool all_heard = true;
    for (int i = 0; i < listener->subscription_count; i++) {
        if (listener->subscriptions[i].id)
            return false;
        all_heard &= listener->subscriptions[i].heard;
    }
    return all_heard || clock_monotonic_ms() - listener->subscribed_ms >= RETAINED_WITHIN_MS;
}

/* A new connection is seen through within the poll, so that the first scan has the retained values. */
static bool is_worth_waiting(struct listener *listener, const struct poll *poll)
{
    const struct mqtt_session *session = &listener->session;
    const int64_t now_ms = clock_monotonic_ms();
    if (!session->attempt && now_ms < session->due_ms)
        return false;
    listener->listening |= session->connected && has_retained_messages(listener);
    if (now_ms - poll->now_ms < poll->device->answer_time_ms && !(session->connected && listener->listening))
        return true;
    bool complete = true;
    for (int i = 0; i < poll->device->point_count; i++)
        complete &= listener->sensors[i].reported;
    return poll->raw && !complete && now_ms - poll->now_ms < PROBE_LISTENS_MS;
}

static void collect(struct listener *listener, const struct poll *poll)
{
    do {
        const int64_t until_ms = clock_monotonic_ms() + SAMPLE_MS;
        while (mqtt_session_step(&listener->session, 0) && clock_monotonic_ms() < until_ms)
            continue;
    } while (is_worth_waiting(listener, poll) && line_pause(poll->line, STEP_MS));
}

static void follow_refusals(struct listener *listener, struct poll *poll)
{
    const bool due = poll->now_ms >= listener->retry_due_ms;
    if (due)
        listener->retry_due_ms = poll->now_ms + RETRY_MS;
    for (int i = 0; i < listener->subscription_count; i++) {
        struct subscription *subscription = &listener->subscriptions[i];
        if (subscription->refusal && !*poll->trouble.text)
            error_set(&poll->trouble, "the broker refuses the subscription to %s: %s", subscription->topic,
                      subscription->refusal);
        if (subscription->refusal && due)
            subscribe(listener, subscription);
    }
}

static void describe(const struct listener *listener, struct poll *poll)
{
    error_set(&poll->detected, "MQTT %s", mqtt_session_version(&listener->session));
    for (int i = 0; i < poll->device->point_count; i++) {
        const struct sensor *sensor = &listener->sensors[i];
        const bool overdue = sensor->reported && poll->now_ms - sensor->reported_ms >= poll->device->timeout_ms;
        if (overdue || *sensor->remark)
            text_append(poll->detected.text, sizeof poll->detected.text, "; %s: %s",
                        point_name(poll->device->points[i]).text, overdue ? "timed out" : sensor->remark);
    }
}

static bool poll_broker(struct poll *poll)
{
    struct listener *listener = poll->memory;
    struct mqtt_session *session = &listener->session;
    if (!listener->sensors)
        start(listener, poll);
    listener->poll = poll;
    /* Keys that come from [mqtt] can change while the device's section does not. */
    if (memcmp(&session->target.access, poll->device->settings, sizeof session->target.access) != 0) {
        memcpy(&session->target.access, poll->device->settings, sizeof session->target.access);
        mqtt_session_close(session);
        session->due_ms = 0;
    }
    collect(listener, poll);
    if (!session->connected) {
        poll->detected.text[0] = '\0';
        return FAIL(&poll->error, "the broker cannot be reached: %s",
                    *session->error.text ? session->error.text : "no answer");
    }
    follow_refusals(listener, poll);
    describe(listener, poll);
    return true;
}

static void release(struct poll *poll)
{
    struct listener *listener = poll->memory;
    mqtt_session_close(&listener->session);
    for (int i = 0; i < listener->subscription_count; i++)
        free(listener->subscriptions[i].topic);
    free(listener->subscriptions);
    free(listener->sensors);
}

static const struct setting no_settings[] = {{0}};

const struct driver mqtt_driver = {
    .name = "mqtt",
    .transports = OVER(TRANSPORT_TCP) | OVER(TRANSPORT_EMULATED),
    .reports = true,
    .settings = no_settings,
    .settings_size = sizeof(struct mqtt_access),
    .memory_size = sizeof(struct listener),
    .configure = configure,
    .place = place,
    .poll = poll_broker,
    .release = release,
};
