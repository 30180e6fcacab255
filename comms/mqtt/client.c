#include "comms/mqtt/client.h"

#include "comms/mqtt/session.h"
#include "comms/mqtt/topics.h"
#include "core/clock.h"
#include "core/file.h"
#include "core/text.h"

#include <stdlib.h>
#include <string.h>

enum {
    TURN_MS = 100,
    BACKLOG_IDLE_MS = 2 * SECOND_MS,
    RETRY_MS = 5 * SECOND_MS, /* of what the broker has refused */
    LONGEST_PAUSE_MS = 30 * SECOND_MS,
    IN_FLIGHT_MOST = 20,
    COMMANDS_QUEUED = 32768,
    LIST_LIMIT = 4 * 1024 * 1024,
};

struct mqtt_client {
    struct mqtt_settings settings;
    struct mqtt_backlog *backlog;
    char *list_path, *command_topic, *value_prefix, *discovery_filter;

    struct thread thread; /* its lock guards this group */
    struct topics topics;
    bool all_given; /* so a topic with no payload is truly out of use */
    struct mqtt_command *commands;
    size_t command_count;
    struct mqtt_status status;
    const char *command_refusal;

    struct mqtt_session session;
    int in_flight, backlog_id, command_id; /* an id is 0 unless one is under way */
    size_t turn;
    int64_t backlog_due_ms, retry_due_ms;
};

static bool begins_with(const char *text, const char *start)
{
    return !strncmp(text, start, strlen(start));
}

/* Publishes under a topic that is given by its place, since the main thread may move them all meanwhile. */
static int publish(struct mqtt_client *client, size_t place, const char *payload, bool retain)
{
    const char *refusal;
    thread_lock(&client->thread);
    const char *name = client->topics.items[place].name;
    thread_unlock(&client->thread);
    const int id = mqtt_session_publish(&client->session, name, payload, retain, &refusal);
    client->in_flight += id != 0;
    thread_lock(&client->thread);
    client->topics.items[place].id = id;
    if (refusal)
        client->topics.items[place].refusal = refusal;
    thread_unlock(&client->thread);
    return id;
}

static void subscribe_to_commands(struct mqtt_client *client)
{
    const char *ignored;
    client->command_id = mqtt_session_subscribe(&client->session, client->command_topic, 1, &ignored);
}

static void watch(struct mqtt_client *client, const char *start, const char *end)
{
    char *filter = allocate_text("%s%s", start, end);
    mqtt_session_watch(&client->session, filter);
    free(filter);
}

static void on_connected(void *context)
{
    struct mqtt_client *client = context;
    client->in_flight = client->backlog_id = 0;
    client->turn = 0;
    subscribe_to_commands(client);
    watch(client, client->settings.topic, "/+");
    watch(client, client->value_prefix, "+");
    if (client->discovery_filter)
        watch(client, client->discovery_filter, "");
    thread_lock(&client->thread);
    for (struct topic *topic = client->topics.items; topic < client->topics.items + client->topics.count; topic++) {
        topic->unsent = topic->payload != NULL;
        topic->id = 0;
    }
    thread_unlock(&client->thread);
}

static void on_subscribed(void *context, int id, const char *refusal)
{
    struct mqtt_client *client = context;
    thread_lock(&client->thread);
    if (id == client->command_id)
        client->command_refusal = refusal;
    thread_unlock(&client->thread);
}

static void on_published(void *context, int id, const char *refusal)
{
    struct mqtt_client *client = context;
    client->in_flight--;
    if (id == client->backlog_id) {
        client->backlog_id = 0;
        if (refusal)
            client->backlog_due_ms = clock_monotonic_ms() + BACKLOG_IDLE_MS;
        else
            client->backlog->delivered(client->backlog);
    }
    thread_lock(&client->thread);
    client->status.sent += !refusal;
    for (struct topic *topic = client->topics.items; topic < client->topics.items + client->topics.count; topic++) {
        if (topic->id != id)
            continue;
        const bool removal = topic->payload && !*topic->payload && !topic->unsent;
        topic->id = 0;
        /* A topic that this station may no longer write is not its to clear. */
        topic->refusal = removal ? NULL : refusal;
        if (removal)
            topics_set(&client->topics, topic, NULL);
    }
    thread_unlock(&client->thread);
}

static void queue_command(struct mqtt_client *client, const char *point, const struct mqtt_message *message)
{
    struct mqtt_command command = {"", ""};
    text_copy(command.point, sizeof command.point, point);
    if (message->size < sizeof command.value && !memchr(message->payload, 0, message->size))
        memcpy(command.value, message->payload, message->size);
    /* What follows then waits in the broker. */
    while (client->command_count >= COMMANDS_QUEUED && !client->thread.stopping)
        thread_wait(&client->thread, TURN_MS);
    *APPEND(client->commands, client->command_count) = command;
}

/* Directly under the station's topic, others may keep things of their own. */
static bool names_a_point(const struct mqtt_client *client, const char *topic)
{
    const char *last_slash = strrchr(topic, '/');
    const size_t length = strlen(client->settings.topic);
    return !begins_with(topic, client->settings.topic) || last_slash != topic + length;
}

/* A station that was set up from a copy of this one's state folder clears this one's topics as its own old ones. */
static void restore(struct mqtt_client *client, const char *name)
{
    struct topic *topic = topics_find(&client->topics, name);
    if (topic && topic->payload && *topic->payload)
        topic->unsent = true;
}

static void on_message(void *context, const struct mqtt_message *message)
{
    struct mqtt_client *client = context;
    const size_t prefix = strlen(client->command_topic) - 1;
    thread_lock(&client->thread);
    if (!strncmp(message->topic, client->command_topic, prefix)) {
        /* A retained command is an old one, and would be obeyed again at every reconnection. */
        if (!message->retained && message->size)
            queue_command(client, message->topic + prefix, message);
    } else if (!message->size) {
        restore(client, message->topic);
    } else if (message->retained && names_a_point(client, message->topic)) {
        topics_add_stale(&client->topics, message->topic);
    }
    thread_unlock(&client->thread);
}

/* The list is how a later run, perhaps under another `topic`, knows what to clear. */
static void load_list(struct mqtt_client *client)
{
    struct error ignored;
    size_t size;
    char *list = file_read(client->list_path, LIST_LIMIT, &size, &ignored);
    thread_lock(&client->thread);
    if (list)
        topics_add_stale_list(&client->topics, list);
    thread_unlock(&client->thread);
    free(list);
}

static void save_list(struct mqtt_client *client)
{
    struct error ignored; /* the store tells of a failing disk */
    thread_lock(&client->thread);
    char *list = client->all_given && client->topics.list_changed ? topics_list(&client->topics) : NULL;
    thread_unlock(&client->thread);
    if (list)
        file_replace(client->list_path, list, strlen(list), &ignored);
    free(list);
}

static void retry_refused(struct mqtt_client *client)
{
    if (clock_monotonic_ms() < client->retry_due_ms)
        return;
    client->retry_due_ms = clock_monotonic_ms() + RETRY_MS;
    if (client->command_refusal)
        subscribe_to_commands(client);
    thread_lock(&client->thread);
    /* Those outside its own topic wait for the next connection: a narrow access list may refuse them for good. */
    for (struct topic *topic = client->topics.items; topic < client->topics.items + client->topics.count; topic++)
        topic->unsent |= topic->refusal && topic->payload && begins_with(topic->name, client->settings.topic);
    thread_unlock(&client->thread);
}

static void send_retained(struct mqtt_client *client)
{
    while (client->in_flight < IN_FLIGHT_MOST) {
        char *payload = NULL;
        size_t place = 0;
        thread_lock(&client->thread);
        for (size_t i = 0; i < client->topics.count && !payload; i++) {
            place = client->turn++ % client->topics.count;
            struct topic *topic = &client->topics.items[place];
            if (topic->unsent && (*topic->payload || client->all_given)) {
                payload = duplicate(topic->payload);
                topic->unsent = false;
            }
        }
        thread_unlock(&client->thread);
        if (!payload)
            return;
        publish(client, place, payload, true);
        free(payload);
    }
}

static void send_backlog(struct mqtt_client *client)
{
    const char *subtopic;
    if (!client->backlog || client->backlog_id || clock_monotonic_ms() < client->backlog_due_ms)
        return;
    char *payload = client->backlog->next(client->backlog, &subtopic);
    if (payload) {
        char *name = allocate_text("%s/%s", client->settings.topic, subtopic);
        thread_lock(&client->thread);
        const struct topic *topic = topics_find_or_add(&client->topics, name);
        const size_t place = (size_t)(topic - client->topics.items);
        thread_unlock(&client->thread);
        client->backlog_id = publish(client, place, payload, false);
        free(name);
        free(payload);
    }
    if (!client->backlog_id)
        client->backlog_due_ms = clock_monotonic_ms() + BACKLOG_IDLE_MS;
}

/* Returns false once it is to stop. */
static bool show_status_and_pause(struct mqtt_client *client)
{
    const struct mqtt_session *session = &client->session;
    thread_lock(&client->thread);
    client->status.connected = session->connected;
    client->status.version = mqtt_session_version(session);
    client->status.error = session->error;
    if (!session->attempt)
        thread_wait(&client->thread, session->due_ms - clock_monotonic_ms());
    else if (!session->connected)
        thread_wait(&client->thread, TURN_MS / 5); /* the library spins during a TLS handshake */
    const bool stopping = client->thread.stopping;
    thread_unlock(&client->thread);
    return !stopping;
}

static void *run(void *context)
{
    struct mqtt_client *client = context;
    load_list(client);
    do {
        if (client->session.connected) {
            if (!client->in_flight)
                save_list(client);
            retry_refused(client);
            send_retained(client);
            send_backlog(client);
        }
        mqtt_session_step(&client->session, TURN_MS);
    } while (show_status_and_pause(client));
    if (client->session.connected)
        save_list(client);
    mqtt_session_close(&client->session);
    return NULL;
}

struct mqtt_client *mqtt_open(const struct mqtt_settings *settings, struct mqtt_backlog *backlog, const char *folder,
                              const char *discovery_filter)
{
    static const struct mqtt_handlers handlers = {on_connected, on_message, on_subscribed, on_published};
    struct mqtt_client *client = allocate(1, sizeof *client);
    client->settings = *settings;
    client->backlog = backlog;
    client->list_path = allocate_text("%s/mqtt-topics", folder);
    client->command_topic = allocate_text("%s/set/+", settings->topic);
    client->value_prefix = allocate_text("%s/value/", settings->topic);
    client->discovery_filter = discovery_filter ? duplicate(discovery_filter) : NULL;
    client->status.version = "";
    client->session = (struct mqtt_session){.target = {.broker = settings->broker, .access = settings->access},
                                            .handlers = &handlers,
                                            .context = client,
                                            .longest_pause_ms = LONGEST_PAUSE_MS};
    struct mqtt_target *target = &client->session.target;
    text_copy(target->client_id, sizeof target->client_id, settings->topic);
    text_format(target->will_topic, sizeof target->will_topic, "%s/status", settings->topic);
    topics_set(&client->topics, topics_find_or_add(&client->topics, target->will_topic), "online");
    thread_init(&client->thread);
    thread_start(&client->thread, "mqtt", run, client);
    return client;
}

void mqtt_close(struct mqtt_client *client)
{
    thread_stop(&client->thread);
    topics_free(&client->topics);
    free(client->commands);
    free(client->list_path);
    free(client->command_topic);
    free(client->value_prefix);
    free(client->discovery_filter);
    free(client);
}

void mqtt_retain(struct mqtt_client *client, const char *topic, const char *payload)
{
    thread_lock(&client->thread);
    struct topic *item = topics_find_or_add(&client->topics, topic);
    topics_set(&client->topics, item, payload);
    item->given = true;
    thread_unlock(&client->thread);
}

void mqtt_sweep(struct mqtt_client *client, bool remove)
{
    thread_lock(&client->thread);
    /* The first is `status`, which stays. */
    for (size_t i = 1; i < client->topics.count; i++) {
        struct topic *topic = &client->topics.items[i];
        if (remove && topic->payload && !topic->given)
            topics_set(&client->topics, topic, "");
        topic->given = false;
    }
    client->all_given = remove;
    thread_unlock(&client->thread);
}

struct mqtt_command *mqtt_take_commands(struct mqtt_client *client, size_t *count)
{
    thread_lock(&client->thread);
    struct mqtt_command *commands = client->commands;
    *count = client->command_count;
    client->commands = NULL;
    client->command_count = 0;
    thread_unlock(&client->thread);
    return commands;
}

/* History comes before the station's other topics, and those before Home Assistant's. */
static int refusal_rank(const struct mqtt_client *client, const struct topic *topic)
{
    if (!topic->refusal)
        return 0;
    if (!topic->payload)
        return 3;
    return names_a_point(client, topic->name) && !begins_with(topic->name, client->value_prefix) ? 1 : 2;
}

static void describe_refusals(const struct mqtt_client *client, struct mqtt_status *status)
{
    int worst = 0;
    if (client->command_refusal)
        error_set(&status->error, "the broker refuses the subscription to %s: %s", client->command_topic,
                  client->command_refusal);
    for (size_t i = 0; i < client->topics.count; i++) {
        const struct topic *topic = &client->topics.items[i];
        const int rank = refusal_rank(client, topic);
        if (rank > worst)
            error_set(&status->error, "the broker refuses %s: %s", topic->name, topic->refusal);
        worst = rank > worst ? rank : worst;
    }
    status->denied = worst > 1;
}

struct mqtt_status mqtt_status(struct mqtt_client *client)
{
    thread_lock(&client->thread);
    struct mqtt_status status = client->status;
    if (status.connected)
        describe_refusals(client, &status);
    thread_unlock(&client->thread);
    return status;
}
