#include "regulator/daemon/front_ends/mqtt/publisher.h"

#include "comms/mqtt/client.h"
#include "core/text.h"
#include "regulator/daemon/front_ends/mqtt/discovery.h"
#include "regulator/daemon/front_ends/mqtt/inbox.h"
#include "regulator/daemon/requests/state_json.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* A broker that only restarts raises no alarm. */
enum { PATIENCE_MS = MINUTE_MS };

/* It lasts for as long as the settings of the connection stay the same. */
struct session {
    struct mqtt_backlog backlog;
    struct outbox outbox; /* the client's thread's */
    struct store *store;
    struct mqtt_client *client;
    struct mqtt_settings settings;
    int64_t announced; /* the revision */
    int64_t due_ms, connected_ms;
    double values[POINT_COUNT]; /* as published */
    struct inbox *inbox;
    struct error refusal; /* as published */
    struct error trouble;
};

struct publisher {
    struct scanner *scanner;
    struct logger *logger;
    struct storing *storing;
    const struct configuration *configuration;
    struct requests *requests;
    struct store *store;
    const char *folder;
    struct session *session; /* NULL without a broker */
};

static char *next_batch(struct mqtt_backlog *backlog, const char **subtopic)
{
    struct outbox *outbox = &((struct session *)backlog)->outbox;
    char *batch = outbox_peek(outbox);
    *subtopic = outbox->stream == STREAM_EVENTS ? "events" : "history";
    return batch;
}

static void batch_delivered(struct mqtt_backlog *backlog)
{
    struct session *session = (struct session *)backlog;
    outbox_advance(&session->outbox);
    store_set_cursors(session->store, &session->outbox.cursors);
}

static void end_session(struct publisher *publisher)
{
    if (!publisher->session)
        return;
    size_t unread;
    free(mqtt_take_commands(publisher->session->client, &unread));
    const size_t dropped = unread + inbox_status(publisher->session->inbox)->waiting;
    if (dropped)
        event_log(logger_notes(publisher->logger), EVENT_SYSTEM, POINT_NONE, "mqtt",
                  "the connection was closed with commands not carried out: %zu", dropped);
    mqtt_close(publisher->session->client);
    outbox_close(&publisher->session->outbox);
    inbox_free(publisher->session->inbox);
    free(publisher->session);
    publisher->session = NULL;
}

struct publisher *publisher_create(struct scanner *scanner, struct logger *logger, struct storing *storing,
                                   const struct configuration *configuration, struct requests *requests,
                                   struct store *store, const char *folder)
{
    struct publisher *publisher = allocate(1, sizeof *publisher);
    *publisher = (struct publisher){scanner, logger, storing, configuration, requests, store, folder, NULL};
    return publisher;
}

void publisher_free(struct publisher *publisher)
{
    end_session(publisher);
    free(publisher);
}

static void follow_settings(struct publisher *publisher)
{
    const struct mqtt_settings *settings = &scanner_plant(publisher->scanner)->mqtt;
    /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): both come from zeroed memory, byte for byte */
    if (publisher->session &&
        memcmp(&publisher->session->settings, settings, offsetof(struct mqtt_settings, points)) != 0)
        end_session(publisher);
    if (publisher->session || !settings->broker.transport)
        return;
    struct session *session = publisher->session = allocate(1, sizeof *session);
    memcpy(&session->settings, settings, sizeof *settings);
    session->backlog = (struct mqtt_backlog){next_batch, batch_delivered};
    session->outbox.folder = publisher->folder;
    session->store = publisher->store;
    session->inbox = inbox_create(publisher->scanner, publisher->storing, publisher->requests);
    session->announced = -1;
    session->connected_ms = clock_monotonic_ms();
    char *filter = discovery_filter(settings);
    session->client = mqtt_open(settings, settings->history ? &session->backlog : NULL, publisher->folder, filter);
    free(filter);
}

static void retain(struct session *session, const char *kind, const char *name, const char *payload)
{
    char topic[240];
    text_format(topic, sizeof topic, "%s/%s%s", session->settings.topic, kind, name);
    mqtt_retain(session->client, topic, payload);
}

static void take_commands(struct publisher *publisher)
{
    struct session *session = publisher->session;
    const struct inbox_status *inbox = inbox_status(session->inbox);
    const uint64_t refused_before = inbox->refused;
    size_t count;
    struct mqtt_command *commands = mqtt_take_commands(session->client, &count);
    for (size_t i = 0; i < count; i++)
        inbox_add(session->inbox, &commands[i]);
    free(commands);
    if (inbox->waiting)
        session->due_ms = 0;
    inbox_carry_out(session->inbox);
    if (inbox->refused == refused_before + 1)
        session->refusal = inbox->refusal;
    else if (inbox->refused > refused_before)
        error_set(&session->refusal, "%s (and %" PRIu64 " more refused)", inbox->refusal.text,
                  inbox->refused - refused_before - 1);
}

static void publish_state(struct publisher *publisher, bool everything)
{
    struct session *session = publisher->session;
    const struct plant *plant = scanner_plant(publisher->scanner);
    struct state *state = scanner_snapshot(publisher->scanner);
    const bool due = everything || clock_monotonic_ms() >= session->due_ms;
    for (point_id point = 1; point < POINT_COUNT; point++) {
        const double value = state->image.value[point];
        if (!point_set_has(&plant->mqtt.points, point))
            continue;
        /* Switching, failing and mending are told at once; a number that drifts, once a period. */
        if (everything || (!is_same(value, session->values[point]) &&
                           (due || point_has(point, TRAIT_BINARY) || is_bad(value) || is_bad(session->values[point]))))
            retain(session, "value/", point_name(point).text,
                   is_bad(session->values[point] = value) ? "null" : number_text(value).text);
    }
    session->due_ms = due ? clock_monotonic_ms() + plant->mqtt.period_ms : session->due_ms;
    cJSON *status = cJSON_CreateObject();
    state_json_add_alarms(status, plant, state);
    char *alarms = cJSON_PrintUnformatted(json_member(status, "alarms"));
    retain(session, "alarms", "", alarms);
    retain(session, "mode", "", mode_name(state->mode));
    free(alarms);
    cJSON_Delete(status);
    free(state);
}

const char *publisher_tick(struct publisher *publisher)
{
    follow_settings(publisher);
    struct session *session = publisher->session;
    if (!session)
        return NULL;
    take_commands(publisher);
    const int64_t revision = configuration_revision(publisher->configuration)->id;
    const bool revised = session->announced != revision;
    if (revised)
        mqtt_sweep(session->client, false);
    publish_state(publisher, revised);
    if (*session->refusal.text)
        retain(session, "refused", "", session->refusal.text);
    if (revised) {
        discovery_announce(session->client, scanner_plant(publisher->scanner));
        mqtt_sweep(session->client, true);
        session->announced = revision;
    }
    const struct mqtt_status status = mqtt_status(session->client);
    session->connected_ms = status.connected ? clock_monotonic_ms() : session->connected_ms;
    if (status.denied) {
        session->trouble = status.error;
        return session->trouble.text;
    }
    error_set(&session->trouble, "the MQTT broker cannot be reached: %s", status.error.text);
    return clock_monotonic_ms() - session->connected_ms >= PATIENCE_MS ? session->trouble.text : NULL;
}

void publisher_add_status(const struct publisher *publisher, cJSON *out)
{
    if (!publisher->session)
        return;
    const struct mqtt_status status = mqtt_status(publisher->session->client);
    const struct inbox_status *inbox = inbox_status(publisher->session->inbox);
    cJSON *item = cJSON_AddObjectToObject(out, "mqtt");
    cJSON_AddBoolToObject(item, "connected", status.connected);
    cJSON_AddStringToObject(item, "protocol", status.version);
    cJSON_AddNumberToObject(item, "sent", (double)status.sent);
    cJSON_AddNumberToObject(item, "commands", (double)inbox->received);
    cJSON_AddNumberToObject(item, "superseded", (double)inbox->superseded);
    cJSON_AddNumberToObject(item, "refused", (double)inbox->refused);
    cJSON_AddStringToObject(item, "error", status.error.text);
}
