#include "comms/mqtt/attempt.h"

#include "core/file.h"
#include "core/text.h"

#include <mosquitto.h>
#include <mqtt_protocol.h>
#include <stdlib.h>
#include <time.h>

enum { KEEP_ALIVE_S = 30 };

void attempt_note_failure(struct attempt *attempt, const char *text)
{
    if (!*attempt->error.text)
        error_set(&attempt->error, "%s", text);
}

/* Only the log tells why a certificate was refused. */
static void on_log(struct mosquitto *mosquitto, void *context, int level, const char *text)
{
    (void)mosquitto;
    if (level == MOSQ_LOG_ERR)
        attempt_note_failure(context, text);
}

/* Without it, OpenSSL would ask the terminal for the pass phrase of an encrypted key. */
/* NOLINTNEXTLINE(readability-non-const-parameter): the library's signature */
static int give_no_pass_phrase(char *buffer, int size, int writing, void *context)
{
    (void)buffer, (void)size, (void)writing, (void)context;
    return 0;
}

static bool secure(struct attempt *attempt)
{
    const struct mqtt_access *own = &attempt->target.access;
    char *text = *own->password_file ? file_read_text(own->password_file, 4096, &attempt->error) : NULL;
    char *rest = text;
    if (*own->password_file && !text)
        return false;
    if (*own->user)
        mosquitto_username_pw_set(attempt->mosquitto, own->user, text ? text_line(&rest) : NULL);
    free(text);
    return !own->tls ||
           mosquitto_tls_set(attempt->mosquitto, *own->ca_file ? own->ca_file : NULL,
                             *own->ca_file ? NULL : "/etc/ssl/certs", *own->cert_file ? own->cert_file : NULL,
                             *own->key_file ? own->key_file : NULL, give_no_pass_phrase) == MOSQ_ERR_SUCCESS ||
           FAIL(&attempt->error, "ca_file, cert_file or key_file cannot be read");
}

static bool connect_to_broker(struct attempt *attempt)
{
    const struct mqtt_target *target = &attempt->target;
    struct mosquitto *mosquitto = attempt->mosquitto = mosquitto_new(target->client_id, true, attempt);
    if (!mosquitto)
        return FAIL(&attempt->error, "no MQTT client could be made");
    mosquitto_int_option(mosquitto, MOSQ_OPT_PROTOCOL_VERSION,
                         attempt->version5 ? MQTT_PROTOCOL_V5 : MQTT_PROTOCOL_V311);
    mosquitto_int_option(mosquitto, MOSQ_OPT_TCP_NODELAY, 1);
    mosquitto_log_callback_set(mosquitto, on_log);
    if (*target->will_topic)
        mosquitto_will_set(mosquitto, target->will_topic, sizeof "offline" - 1, "offline", 1, true);
    if (!secure(attempt))
        return false;
    mosquitto_property *properties = NULL;
    if (attempt->version5 && target->largest_packet)
        mosquitto_property_add_int32(&properties, MQTT_PROP_MAXIMUM_PACKET_SIZE, target->largest_packet);
    const int result =
        mosquitto_connect_bind_v5(mosquitto, target->broker.place, target->broker.port, KEEP_ALIVE_S, NULL, properties);
    if (result)
        attempt_note_failure(attempt, mosquitto_strerror(result));
    mosquitto_property_free_all(&properties);
    return !result;
}

static void destroy(struct attempt *attempt)
{
    mosquitto_destroy(attempt->mosquitto);
    free(attempt);
}

static void *run(void *context)
{
    struct attempt *attempt = context;
    /* The library sets TLS up in its first connect, with no lock. So they take turns, unless a host is slow. */
    static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_sec++;
    const bool has_turn = attempt->target.access.tls && pthread_mutex_timedlock(&turn, &until) == 0;
    const bool open = connect_to_broker(attempt);
    if (has_turn)
        pthread_mutex_unlock(&turn);
    thread_lock(&attempt->thread);
    attempt->state = open ? ATTEMPT_OPEN : ATTEMPT_FAILED;
    const bool abandoned = attempt->abandoned;
    thread_wake(&attempt->thread);
    thread_unlock(&attempt->thread);
    if (abandoned)
        destroy(attempt);
    return NULL;
}

/* It is never cleaned up, since an abandoned attempt may still be in it. */
static void start_library(void)
{
    mosquitto_lib_init();
}

struct attempt *attempt_open(const struct mqtt_target *target, bool version5, void *owner)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start_library);
    struct attempt *attempt = allocate(1, sizeof *attempt);
    *attempt = (struct attempt){.target = *target, .version5 = version5, .owner = owner};
    thread_init(&attempt->thread);
    thread_start(&attempt->thread, "mqtt-connect", run, attempt);
    return attempt;
}

enum attempt_state attempt_wait(struct attempt *attempt, int wait_ms)
{
    thread_lock(&attempt->thread);
    if (attempt->state == ATTEMPT_OPENING)
        thread_wait(&attempt->thread, wait_ms);
    const enum attempt_state state = attempt->state;
    thread_unlock(&attempt->thread);
    return state;
}

void attempt_close(struct attempt *attempt)
{
    thread_lock(&attempt->thread);
    const bool opening = attempt->state == ATTEMPT_OPENING;
    attempt->abandoned = opening;
    if (opening)
        pthread_detach(attempt->thread.id);
    thread_unlock(&attempt->thread);
    if (opening)
        return;
    thread_stop(&attempt->thread);
    destroy(attempt);
}
