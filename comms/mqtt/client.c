#include "comms/mqtt/client.h"

#include "core/clock.h"
#include "core/file.h"
#include "core/random.h"
#include "core/text.h"
#include "core/thread.h"

#include <mosquitto.h>
#include <stdlib.h>
#include <string.h>

enum {
    KEEP_ALIVE_S = 30,
    TURN_MS = 100,
    CONNECTING_MS = 15 * SECOND_MS,
    BACKLOG_IDLE_MS = 2 * SECOND_MS,
    LONGEST_PAUSE_MS = 30 * SECOND_MS,
    IN_FLIGHT_MOST = 20,
    COMMANDS_QUEUED = 32768,
};

struct retained {
    char *topic, *payload;
    bool unsent, given;
};

struct mqtt_client {
    struct mqtt_settings settings;
    struct mqtt_backlog *backlog;
    char *status_topic, *command_topic;

    struct thread thread; /* its lock guards this group */
    struct retained *topics;
    size_t topic_count, last_found;
    struct mqtt_command *commands;
    size_t command_count;
    struct mqtt_status status;

    struct mosquitto *session;
    bool connected;
    int in_flight, backlog_id; /* the second is 0 unless one is under way */
    size_t turn;
    int64_t backlog_due_ms;
    struct error error; /* the first of this session */
};

static void note_failure(struct mqtt_client *client, const char *text)
{
    if (!*client->error.text)
        error_set(&client->error, "%s", text);
}

static int publish(struct mqtt_client *client, const char *topic, const char *payload, bool retain)
{
    int id = 0;
    client->in_flight +=
        mosquitto_publish(client->session, &id, topic, (int)strlen(payload), payload, 1, retain) == MOSQ_ERR_SUCCESS;
    return id;
}

static void on_connect(struct mosquitto *session, void *context, int refusal)
{
    struct mqtt_client *client = context;
    if (refusal) {
        note_failure(client, mosquitto_connack_string(refusal));
        return;
    }
    mosquitto_subscribe(session, NULL, client->command_topic, 1);
    publish(client, client->status_topic, "online", true);
    thread_lock(&client->thread);
    client->connected = client->status.connected = true;
    client->status.error.text[0] = '\0';
    for (size_t i = 0; i < client->topic_count; i++)
        client->topics[i].unsent = true;
    thread_unlock(&client->thread);
}

static void on_delivered(struct mosquitto *session, void *context, int id)
{
    (void)session;
    struct mqtt_client *client = context;
    client->in_flight--;
    if (id == client->backlog_id) {
        client->backlog_id = 0;
        client->backlog->delivered(client->backlog);
    }
    thread_lock(&client->thread);
    client->status.sent++;
    thread_unlock(&client->thread);
}

static void on_message(struct mosquitto *session, void *context, const struct mosquitto_message *message)
{
    (void)session;
    struct mqtt_client *client = context;
    struct mqtt_command command = {"", ""};
    const size_t prefix = strlen(client->command_topic) - 1, size = (size_t)message->payloadlen;
    /* A retained command is an old one, and would be obeyed again at every reconnection. */
    if (message->retain || !size || strncmp(message->topic, client->command_topic, prefix) != 0)
        return;
    text_copy(command.point, sizeof command.point, message->topic + prefix);
    if (size < sizeof command.value && !memchr(message->payload, 0, size))
        memcpy(command.value, message->payload, size);
    thread_lock(&client->thread);
    /* What follows then waits in the broker. */
    while (client->command_count >= COMMANDS_QUEUED && !client->thread.stopping)
        thread_wait(&client->thread, TURN_MS);
    *APPEND(client->commands, client->command_count) = command;
    thread_unlock(&client->thread);
}

/* Only the log tells why a certificate was refused. */
static void on_log(struct mosquitto *session, void *context, int level, const char *text)
{
    (void)session;
    if (level == MOSQ_LOG_ERR)
        note_failure(context, text);
}

static bool secure(struct mqtt_client *client)
{
    const struct mqtt_settings *own = &client->settings;
    char *text = *own->password_file ? file_read_text(own->password_file, 4096, &client->error) : NULL, *rest = text;
    if (*own->password_file && !text)
        return false;
    if (*own->user)
        mosquitto_username_pw_set(client->session, own->user, text ? text_line(&rest) : NULL);
    free(text);
    return !own->tls ||
           mosquitto_tls_set(client->session, *own->ca_file ? own->ca_file : NULL,
                             *own->ca_file ? NULL : "/etc/ssl/certs", *own->cert_file ? own->cert_file : NULL,
                             *own->key_file ? own->key_file : NULL, NULL) == MOSQ_ERR_SUCCESS ||
           FAIL(&client->error, "ca_file, cert_file or key_file cannot be read");
}

static void send_retained(struct mqtt_client *client)
{
    while (client->in_flight < IN_FLIGHT_MOST) {
        char *topic = NULL, *payload = NULL;
        thread_lock(&client->thread);
        for (size_t i = 0; i < client->topic_count && !topic; i++) {
            struct retained *item = &client->topics[client->turn++ % client->topic_count];
            if (item->unsent) {
                topic = allocate_text("%s", item->topic);
                payload = allocate_text("%s", item->payload);
                item->unsent = false;
            }
        }
        thread_unlock(&client->thread);
        if (!topic)
            return;
        publish(client, topic, payload, true);
        free(topic);
        free(payload);
    }
}

static void send_backlog(struct mqtt_client *client)
{
    const char *subtopic;
    if (!client->backlog || client->backlog_id || clock_monotonic_ms() < client->backlog_due_ms)
        return;
    char *payload = client->backlog->next(client->backlog, &subtopic);
    if (!payload) {
        client->backlog_due_ms = clock_monotonic_ms() + BACKLOG_IDLE_MS;
        return;
    }
    char *topic = allocate_text("%s/%s", client->settings.topic, subtopic);
    client->backlog_id = publish(client, topic, payload, false);
    free(topic);
    free(payload);
}

/* Waits up to so long; false once it is to stop. */
static bool go_on(struct mqtt_client *client, int64_t wait_ms)
{
    thread_lock(&client->thread);
    if (wait_ms)
        thread_wait(&client->thread, wait_ms);
    const bool stopping = client->thread.stopping;
    thread_unlock(&client->thread);
    return !stopping;
}

/* It ends without a goodbye, so the broker publishes the last will after a clean stop too. */
static void converse(struct mqtt_client *client)
{
    const int64_t connected_by_ms = clock_monotonic_ms() + CONNECTING_MS;
    mosquitto_connect_callback_set(client->session, on_connect);
    mosquitto_publish_callback_set(client->session, on_delivered);
    mosquitto_message_callback_set(client->session, on_message);
    mosquitto_log_callback_set(client->session, on_log);
    mosquitto_int_option(client->session, MOSQ_OPT_TCP_NODELAY, 1);
    mosquitto_will_set(client->session, client->status_topic, sizeof "offline" - 1, "offline", 1, true);
    int result = mosquitto_connect_async(client->session, client->settings.broker.place, client->settings.broker.port,
                                         KEEP_ALIVE_S);
    while (!result && go_on(client, client->connected ? 0 : TURN_MS / 5) &&
           (client->connected || clock_monotonic_ms() < connected_by_ms)) {
        if (client->connected) {
            send_retained(client);
            send_backlog(client);
        }
        result = mosquitto_loop(client->session, TURN_MS, 1);
    }
    note_failure(client, result ? mosquitto_strerror(result) : "no answer");
}

static void *run(void *context)
{
    struct mqtt_client *client = context;
    struct random random = {(uint64_t)clock_wall_ms()};
    /* The pause varies, so that a town's stations do not all call at once. */
    for (int pause_ms = 0; go_on(client, pause_ms + random_below(&random, pause_ms + 1));) {
        client->error.text[0] = '\0';
        client->connected = false;
        client->in_flight = client->backlog_id = 0;
        client->session = mosquitto_new(client->settings.topic, true, client);
        if (client->session && secure(client))
            converse(client);
        mosquitto_destroy(client->session);
        pause_ms = client->connected || !pause_ms    ? SECOND_MS / 2
                   : 2 * pause_ms < LONGEST_PAUSE_MS ? 2 * pause_ms
                                                     : LONGEST_PAUSE_MS;
        thread_lock(&client->thread);
        client->status.connected = false;
        client->status.error = client->error;
        thread_unlock(&client->thread);
    }
    return NULL;
}

struct mqtt_client *mqtt_open(const struct mqtt_settings *settings, struct mqtt_backlog *backlog)
{
    struct mqtt_client *client = allocate(1, sizeof *client);
    mosquitto_lib_init();
    client->settings = *settings;
    client->backlog = backlog;
    client->status_topic = allocate_text("%s/status", settings->topic);
    client->command_topic = allocate_text("%s/set/+", settings->topic);
    thread_init(&client->thread);
    thread_start(&client->thread, "mqtt", run, client);
    return client;
}

void mqtt_close(struct mqtt_client *client)
{
    thread_stop(&client->thread);
    mosquitto_lib_cleanup();
    for (size_t i = 0; i < client->topic_count; i++) {
        free(client->topics[i].topic);
        free(client->topics[i].payload);
    }
    free(client->topics);
    free(client->commands);
    free(client->status_topic);
    free(client->command_topic);
    free(client);
}

static void replace_payload(struct retained *item, const char *payload)
{
    if (item->payload && !strcmp(item->payload, payload))
        return;
    free(item->payload);
    item->payload = allocate_text("%s", payload);
    item->unsent = true;
}

void mqtt_retain(struct mqtt_client *client, const char *topic, const char *payload)
{
    struct retained *item = NULL;
    thread_lock(&client->thread);
    /* Topics come in much the same order each time. */
    for (size_t i = 0; i < client->topic_count && !item; i++)
        if (!strcmp(client->topics[++client->last_found % client->topic_count].topic, topic))
            item = &client->topics[client->last_found % client->topic_count];
    if (!item)
        *(item = APPEND(client->topics, client->topic_count)) = (struct retained){.topic = allocate_text("%s", topic)};
    replace_payload(item, payload);
    item->given = true;
    thread_unlock(&client->thread);
}

void mqtt_sweep(struct mqtt_client *client, bool remove)
{
    thread_lock(&client->thread);
    for (size_t i = 0; i < client->topic_count; i++) {
        if (remove && !client->topics[i].given)
            replace_payload(&client->topics[i], "");
        client->topics[i].given = false;
    }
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

struct mqtt_status mqtt_status(struct mqtt_client *client)
{
    thread_lock(&client->thread);
    const struct mqtt_status status = client->status;
    thread_unlock(&client->thread);
    return status;
}
