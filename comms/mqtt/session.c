#include "comms/mqtt/session.h"

#include "core/clock.h"
#include "core/random.h"
#include "core/text.h"

#include <mosquitto.h>
#include <mqtt_protocol.h>
#include <poll.h>
#include <string.h>

enum {
    CONNECTING_MS = 15 * SECOND_MS,
    FIRST_PAUSE_MS = SECOND_MS / 2,
    FIRST_REFUSAL = 0x80, /* of the reason codes */
    /* Some old brokers just hang up on MQTT 5, but so does one that is restarting. */
    DOUBTS_TO_FALL_BACK = 2,
};

static struct mqtt_session *owner(void *context)
{
    return ((struct attempt *)context)->owner;
}

static const char *refusal_text(int reason)
{
    return reason >= FIRST_REFUSAL ? mosquitto_reason_string(reason) : NULL;
}

/* A wrong login reads the same in both versions. */
static const char *connect_refusal_text(int reason)
{
    if (reason == MQTT_RC_BAD_USERNAME_OR_PASSWORD)
        reason = CONNACK_REFUSED_BAD_USERNAME_PASSWORD;
    if (reason == MQTT_RC_NOT_AUTHORIZED)
        reason = CONNACK_REFUSED_NOT_AUTHORIZED;
    return reason >= FIRST_REFUSAL ? mosquitto_reason_string(reason) : mosquitto_connack_string(reason);
}

static void on_connect(struct mosquitto *mosquitto, void *context, int reason)
{
    (void)mosquitto;
    struct mqtt_session *session = owner(context);
    if (reason == MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION || reason == CONNACK_REFUSED_PROTOCOL_VERSION)
        session->doubts = DOUBTS_TO_FALL_BACK;
    if (reason) {
        session->refused = true;
        attempt_note_failure(context, connect_refusal_text(reason));
        return;
    }
    session->connected = true;
    session->error.text[0] = '\0';
    session->handlers->connected(session->context);
}

static void on_disconnect(struct mosquitto *mosquitto, void *context, int reason)
{
    (void)mosquitto;
    if (refusal_text(reason))
        attempt_note_failure(context, refusal_text(reason));
}

static void on_message(struct mosquitto *mosquitto, void *context, const struct mosquitto_message *message)
{
    (void)mosquitto;
    const struct mqtt_session *session = owner(context);
    const struct mqtt_message taken = {message->topic, message->payload ? message->payload : "",
                                       (size_t)message->payloadlen, message->retain};
    if (taken.topic)
        session->handlers->message(session->context, &taken);
}

static void on_subscribe(struct mosquitto *mosquitto, void *context, int id, int count, const int *granted)
{
    (void)mosquitto;
    const struct mqtt_session *session = owner(context);
    session->handlers->subscribed(session->context, id, refusal_text(count > 0 ? granted[0] : FIRST_REFUSAL));
}

static void on_publish(struct mosquitto *mosquitto, void *context, int id, int reason,
                       const mosquitto_property *properties)
{
    (void)mosquitto, (void)properties;
    const struct mqtt_session *session = owner(context);
    if (session->handlers->published)
        session->handlers->published(session->context, id, refusal_text(reason));
}

void mqtt_session_close(struct mqtt_session *session)
{
    if (session->attempt)
        attempt_close(session->attempt);
    session->attempt = NULL;
    session->connected = session->refused = session->open = false;
}

static void end_attempt(struct mqtt_session *session, const char *cause)
{
    const bool version5 = session->attempt->version5, was_connected = session->connected;
    attempt_note_failure(session->attempt, cause);
    session->error = session->attempt->error;
    /* The library often has no more to say of it than "Protocol error". */
    if (session->target.access.tls && session->open && !was_connected && !session->refused)
        text_append(session->error.text, sizeof session->error.text, " (in the TLS handshake; check the certificates)");
    if (version5 && session->open && !was_connected && !session->refused)
        session->doubts++;
    else if (!version5 || session->doubts < DOUBTS_TO_FALL_BACK)
        session->doubts = 0;
    mqtt_session_close(session);
    session->due_ms = clock_monotonic_ms();
    if (session->doubts >= DOUBTS_TO_FALL_BACK)
        return;
    session->pause_ms = was_connected ? 0 : 2 * session->pause_ms;
    session->pause_ms = (int)clamp(session->pause_ms, FIRST_PAUSE_MS, session->longest_pause_ms);
    /* The pause varies, so that a town's stations do not all call at once. */
    struct random random = {(uint64_t)clock_wall_ms()};
    session->due_ms += session->pause_ms + random_below(&random, session->pause_ms + 1);
}

static bool finish_opening(struct mqtt_session *session, int wait_ms)
{
    const enum attempt_state state = attempt_wait(session->attempt, wait_ms);
    if (state == ATTEMPT_FAILED)
        end_attempt(session, "no answer");
    /* It is waited for all the same: given up, it could still get through and displace its successor. */
    if (state == ATTEMPT_OPENING && clock_monotonic_ms() >= session->due_ms)
        error_set(&session->error, "no answer");
    if (state != ATTEMPT_OPEN)
        return false;
    struct mosquitto *mosquitto = session->attempt->mosquitto;
    mosquitto_connect_callback_set(mosquitto, on_connect);
    mosquitto_disconnect_callback_set(mosquitto, on_disconnect);
    mosquitto_message_callback_set(mosquitto, on_message);
    mosquitto_subscribe_callback_set(mosquitto, on_subscribe);
    mosquitto_publish_v5_callback_set(mosquitto, on_publish);
    session->due_ms = clock_monotonic_ms() + CONNECTING_MS;
    session->open = true;
    return true;
}

bool mqtt_session_step(struct mqtt_session *session, int wait_ms)
{
    if (!session->attempt) {
        if (clock_monotonic_ms() < session->due_ms)
            return false;
        session->attempt = attempt_open(&session->target, session->doubts < DOUBTS_TO_FALL_BACK, session);
        session->due_ms = clock_monotonic_ms() + CONNECTING_MS;
    }
    if (!session->open && !finish_opening(session, wait_ms))
        return false;
    struct mosquitto *mosquitto = session->attempt->mosquitto;
    const int result = mosquitto_loop(mosquitto, wait_ms, 1);
    if (result || (!session->connected && clock_monotonic_ms() >= session->due_ms)) {
        end_attempt(session, result ? mosquitto_strerror(result) : "no answer");
        return false;
    }
    return poll(&(struct pollfd){.fd = mosquitto_socket(mosquitto), .events = POLLIN}, 1, 0) > 0;
}

const char *mqtt_session_version(const struct mqtt_session *session)
{
    if (!session->connected)
        return "";
    return session->attempt->version5 ? "5" : "3.1.1";
}

/* A connection that has just broken is no refusal: the next step finds it out. */
static int id_or_refusal(int result, int id, const char **refusal)
{
    const bool broken = result == MOSQ_ERR_NO_CONN || result == MOSQ_ERR_CONN_LOST || result == MOSQ_ERR_ERRNO;
    *refusal = result && !broken ? mosquitto_strerror(result) : NULL;
    return result ? 0 : id;
}

int mqtt_session_publish(struct mqtt_session *session, const char *topic, const char *payload, bool retain,
                         const char **refusal)
{
    int id = 0;
    const int result =
        mosquitto_publish(session->attempt->mosquitto, &id, topic, (int)strlen(payload), payload, 1, retain);
    return id_or_refusal(result, id, refusal);
}

int mqtt_session_subscribe(struct mqtt_session *session, const char *filter, int qos, const char **refusal)
{
    int id = 0;
    const int result = mosquitto_subscribe(session->attempt->mosquitto, &id, filter, qos);
    return id_or_refusal(result, id, refusal);
}

void mqtt_session_watch(struct mqtt_session *session, const char *filter)
{
    const struct attempt *attempt = session->attempt;
    mosquitto_subscribe_v5(attempt->mosquitto, NULL, filter, 0, attempt->version5 ? MQTT_SUB_OPT_NO_LOCAL : 0, NULL);
    /* 3.1.1 would send every message of its own back. */
    if (!attempt->version5)
        mosquitto_unsubscribe(attempt->mosquitto, NULL, filter);
}
