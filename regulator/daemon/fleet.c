#include "regulator/daemon/fleet.h"

#include "comms/mqtt/client.h"
#include "core/text.h"
#include "regulator/daemon/discovery.h"
#include "regulator/daemon/inbox.h"
#include "regulator/daemon/requests.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* A broker that only restarts raises no alarm. */
enum { PATIENCE_MS = MINUTE_MS };

struct fleet {
    struct mqtt_backlog backlog;
    struct outbox outbox; /* the client's thread's */
    struct store *store;
    struct mqtt_client *client;
    struct mqtt_settings settings;
    int64_t announced; /* the revision */
    int64_t due_ms, connected_ms;
    double values[POINT_COUNT]; /* as published */
    struct inbox inbox;
    struct error refusal; /* as published */
    struct error trouble;
};

static char *next_batch(struct mqtt_backlog *backlog, const char **subtopic)
{
    struct outbox *outbox = &((struct fleet *)backlog)->outbox;
    char *batch = outbox_peek(outbox);
    *subtopic = outbox->stream == STREAM_EVENTS ? "events" : "history";
    return batch;
}

static void batch_delivered(struct mqtt_backlog *backlog)
{
    struct fleet *fleet = (struct fleet *)backlog;
    outbox_advance(&fleet->outbox);
    store_set_cursors(fleet->store, &fleet->outbox.cursors);
}

void fleet_stop(struct station *station)
{
    if (!station->fleet)
        return;
    size_t unread;
    free(mqtt_take_commands(station->fleet->client, &unread));
    if (unread + station->fleet->inbox.waiting)
        event_log(station_notes(station), EVENT_SYSTEM, POINT_NONE, "mqtt",
                  "the connection was closed with commands not carried out: %zu",
                  unread + station->fleet->inbox.waiting);
    mqtt_close(station->fleet->client);
    outbox_close(&station->fleet->outbox);
    free(station->fleet);
    station->fleet = NULL;
}

static void follow_settings(struct station *station)
{
    const struct mqtt_settings *settings = &station->plant->mqtt;
    /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): both come from zeroed memory, byte for byte */
    if (station->fleet && memcmp(&station->fleet->settings, settings, offsetof(struct mqtt_settings, points)) != 0)
        fleet_stop(station);
    if (station->fleet || !settings->broker.transport)
        return;
    struct fleet *fleet = station->fleet = allocate(1, sizeof *fleet);
    memcpy(&fleet->settings, settings, sizeof *settings);
    fleet->backlog = (struct mqtt_backlog){next_batch, batch_delivered};
    fleet->outbox.folder = station->options.folder;
    fleet->store = station->store;
    fleet->announced = -1;
    fleet->connected_ms = clock_monotonic_ms();
    char *filter = discovery_filter(settings);
    fleet->client = mqtt_open(settings, settings->history ? &fleet->backlog : NULL, station->options.folder, filter);
    free(filter);
}

static void retain(struct fleet *fleet, const char *kind, const char *name, const char *payload)
{
    char topic[240];
    text_format(topic, sizeof topic, "%s/%s%s", fleet->settings.topic, kind, name);
    mqtt_retain(fleet->client, topic, payload);
}

static void obey(struct station *station)
{
    struct fleet *fleet = station->fleet;
    struct inbox *inbox = &fleet->inbox;
    const uint64_t refused_before = inbox->refused;
    size_t count;
    struct mqtt_command *commands = mqtt_take_commands(fleet->client, &count);
    for (size_t i = 0; i < count; i++)
        inbox_add(inbox, station, &commands[i]);
    free(commands);
    if (inbox->waiting)
        fleet->due_ms = 0;
    inbox_obey(inbox, station);
    if (inbox->refused == refused_before + 1)
        fleet->refusal = inbox->refusal;
    else if (inbox->refused > refused_before)
        error_set(&fleet->refusal, "%s (and %" PRIu64 " more refused)", inbox->refusal.text,
                  inbox->refused - refused_before - 1);
}

static void publish_state(struct station *station, bool everything)
{
    struct fleet *fleet = station->fleet;
    const struct plant *plant = station->plant;
    struct state *state = station_snapshot(station);
    const bool due = everything || clock_monotonic_ms() >= fleet->due_ms;
    for (point_id point = 1; point < POINT_COUNT; point++) {
        const double value = state->image.value[point];
        if (!point_set_has(&plant->mqtt.points, point))
            continue;
        /* Switching, failing and mending are told at once; a number that drifts, once a period. */
        if (everything || (!is_same(value, fleet->values[point]) &&
                           (due || point_has(point, TRAIT_BINARY) || is_bad(value) || is_bad(fleet->values[point]))))
            retain(fleet, "value/", point_name(point).text,
                   is_bad(fleet->values[point] = value) ? "null" : number_text(value).text);
    }
    fleet->due_ms = due ? clock_monotonic_ms() + plant->mqtt.period_ms : fleet->due_ms;
    cJSON *status = cJSON_CreateObject();
    status_add_alarms(status, plant, state);
    char *alarms = cJSON_PrintUnformatted(json_member(status, "alarms"));
    retain(fleet, "alarms", "", alarms);
    retain(fleet, "mode", "", mode_name(state->mode));
    free(alarms);
    cJSON_Delete(status);
    free(state);
}

const char *fleet_tick(struct station *station)
{
    follow_settings(station);
    struct fleet *fleet = station->fleet;
    if (!fleet)
        return NULL;
    obey(station);
    const bool revised = fleet->announced != station->revision.id;
    if (revised)
        mqtt_sweep(fleet->client, false);
    publish_state(station, revised);
    if (*fleet->refusal.text)
        retain(fleet, "refused", "", fleet->refusal.text);
    if (revised) {
        discovery_announce(fleet->client, station->plant);
        mqtt_sweep(fleet->client, true);
        fleet->announced = station->revision.id;
    }
    const struct mqtt_status status = mqtt_status(fleet->client);
    fleet->connected_ms = status.connected ? clock_monotonic_ms() : fleet->connected_ms;
    if (status.denied) {
        fleet->trouble = status.error;
        return fleet->trouble.text;
    }
    error_set(&fleet->trouble, "the MQTT broker cannot be reached: %s", status.error.text);
    return clock_monotonic_ms() - fleet->connected_ms >= PATIENCE_MS ? fleet->trouble.text : NULL;
}

void fleet_add_status(const struct station *station, cJSON *out)
{
    if (!station->fleet)
        return;
    const struct mqtt_status status = mqtt_status(station->fleet->client);
    cJSON *item = cJSON_AddObjectToObject(out, "mqtt");
    cJSON_AddBoolToObject(item, "connected", status.connected);
    cJSON_AddStringToObject(item, "protocol", status.version);
    cJSON_AddNumberToObject(item, "sent", (double)status.sent);
    cJSON_AddNumberToObject(item, "commands", (double)station->fleet->inbox.received);
    cJSON_AddNumberToObject(item, "superseded", (double)station->fleet->inbox.superseded);
    cJSON_AddNumberToObject(item, "refused", (double)station->fleet->inbox.refused);
    cJSON_AddStringToObject(item, "error", status.error.text);
}
