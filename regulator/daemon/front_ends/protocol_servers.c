#include "regulator/daemon/front_ends/protocol_servers.h"

#include "comms/server.h"

#include <stdlib.h>
#include <string.h>

struct slot {
    struct point_access access; /* first, so that a call through it finds its server */
    struct protocol_servers *servers;
    struct server *server; /* NULL while the slot is free */
    int messages;
};

struct protocol_servers {
    struct event_base *base;
    struct scanner *scanner;
    struct logger *logger;
    struct storing *storing;
    struct requests *requests;
    struct slot slots[SERVERS];
    struct error trouble;
};

static struct protocol_servers *servers_of(struct point_access *access)
{
    return ((struct slot *)access)->servers;
}

static struct caller caller_of(struct point_access *access, const char *who)
{
    return caller_with_points(who, &server_settings_of(((struct slot *)access)->server)->writable);
}

static const double *values(struct point_access *access)
{
    return scanner_values(servers_of(access)->scanner);
}

static bool may_write(struct point_access *access, point_id point, double value)
{
    struct error error;
    const struct caller caller = caller_of(access, "");
    return requests_check_set(servers_of(access)->requests, &caller, point, value, &error) == REQUEST_DONE;
}

static bool write_point(struct point_access *access, point_id point, double value, const char *who)
{
    struct error error;
    const struct caller caller = caller_of(access, who);
    return requests_set(servers_of(access)->requests, &caller, point, value, &error) == REQUEST_DONE;
}

static bool await(struct point_access *access, durable_callback *callback, void *context)
{
    return storing_await(servers_of(access)->storing, callback, context);
}

static void forget(struct point_access *access, void *context)
{
    storing_forget(servers_of(access)->storing, context);
}

static void relay(struct point_access *access, struct call *call, uint8_t station)
{
    const struct slot *slots = servers_of(access)->slots;
    bool heard = false;
    for (int i = 0; i < SERVERS; i++)
        heard |= slots[i].server && server_has_heard(slots[i].server, station);
    for (int i = 0; i < SERVERS; i++)
        if (slots[i].server && server_settings_of(slots[i].server)->protocol == call->settings->protocol)
            server_pass_on(slots[i].server, call, station, !heard);
    if (heard && !call->heard[station])
        call->reply.size = 0;
}

static struct station_condition condition(struct point_access *access)
{
    struct protocol_servers *servers = servers_of(access);
    struct state *state = scanner_lock(servers->scanner);
    struct station_condition found = {state->settled, state->mode < MODE_HALT, .blocked = state->mode == MODE_BLOCKED};
    const struct plant *plant = scanner_plant(servers->scanner);
    const point_id meter = plant->servers[0].meter;
    found.meter_alarm = meter && state->faults.devices[plant->io.channel[meter].device].cause;
    scanner_unlock(servers->scanner);
    logger_copy_past_faults(servers->logger, &found);
    return found;
}

static bool set_mode(struct point_access *access, bool running, bool blocked, const char *who)
{
    struct protocol_servers *servers = servers_of(access);
    if (scanner_in_first_start(servers->scanner))
        return false;
    if (!running)
        storing_set_mode(servers->storing, MODE_HALT, who);
    else
        storing_set_mode(servers->storing, blocked ? MODE_BLOCKED : MODE_RUN, who);
    return true;
}

static void set_clock(struct point_access *access, const struct civil *local, const char *who)
{
    struct protocol_servers *servers = servers_of(access);
    const int64_t unix_s = clock_unix(local), offset_ms = unix_s * SECOND_MS - clock_wall_ms();
    struct state *state = scanner_lock(servers->scanner);
    /* Setting it to the computer's time makes it follow the computer again. */
    state->clock_offset_ms = llabs(offset_ms) < 2 * SECOND_MS ? 0 : offset_ms;
    scanner_unlock(servers->scanner);
    event_log(logger_notes(servers->logger), EVENT_SYSTEM, POINT_NONE, who, "the station's clock is set to %s",
              clock_text(unix_s).text);
    storing_mark_changed(servers->storing);
}

static const struct point_access station_access = {
    .values = values,
    .may_write = may_write,
    .write = write_point,
    .await = await,
    .forget = forget,
    .relay = relay,
    .condition = condition,
    .set_mode = set_mode,
    .set_clock = set_clock,
};

struct protocol_servers *protocol_servers_create(struct event_base *base, struct scanner *scanner,
                                                 struct logger *logger, struct storing *storing,
                                                 struct requests *requests)
{
    struct protocol_servers *servers = allocate(1, sizeof *servers);
    *servers = (struct protocol_servers){
        .base = base, .scanner = scanner, .logger = logger, .storing = storing, .requests = requests};
    for (int i = 0; i < SERVERS; i++)
        servers->slots[i] = (struct slot){.access = station_access, .servers = servers};
    return servers;
}

void protocol_servers_free(struct protocol_servers *servers)
{
    for (int i = 0; i < SERVERS; i++)
        if (servers->slots[i].server)
            server_close(servers->slots[i].server);
    free(servers);
}

void protocol_servers_update(struct protocol_servers *servers)
{
    const struct plant *plant = scanner_plant(servers->scanner);
    for (int i = 0; i < SERVERS; i++) {
        if (servers->slots[i].server &&
            /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): both come from zeroed memory, byte for byte */
            memcmp(server_settings_of(servers->slots[i].server), &plant->servers[i], sizeof plant->servers[i]) != 0) {
            server_close(servers->slots[i].server);
            servers->slots[i].server = NULL;
        }
    }
    for (int i = 0; i < plant->server_count; i++)
        if (!servers->slots[i].server)
            servers->slots[i].server =
                server_open(servers->base, &plant->servers[i], &servers->slots[i].access, NULL, -1);
}

const char *protocol_servers_watch(struct protocol_servers *servers)
{
    const char *trouble = NULL;
    for (int i = 0; i < SERVERS && servers->slots[i].server; i++) {
        const struct server_status status = server_status(servers->slots[i].server);
        servers->slots[i].messages = (int)(status.requests % INT32_MAX);
        if (!status.open) {
            error_set(&servers->trouble, "%s cannot listen: %s", server_settings_of(servers->slots[i].server)->name,
                      status.error.text);
            trouble = servers->trouble.text;
        }
    }
    return trouble;
}

void protocol_servers_add_status(const struct protocol_servers *servers, cJSON *out)
{
    cJSON *list = cJSON_AddArrayToObject(out, "servers");
    for (int i = 0; i < SERVERS && servers->slots[i].server; i++) {
        const struct server_settings *settings = server_settings_of(servers->slots[i].server);
        const struct server_status status = server_status(servers->slots[i].server);
        char listen[200];
        endpoint_describe(&settings->listen, listen, sizeof listen);
        cJSON *item = json_append_object(list);
        cJSON_AddStringToObject(item, "server", settings->name);
        cJSON_AddStringToObject(item, "protocol", settings->protocol->name);
        cJSON_AddStringToObject(item, "listen", listen);
        cJSON_AddStringToObject(item, "state", status.open ? "open" : "closed");
        cJSON_AddNumberToObject(item, "clients",
                                settings->listen.transport == TRANSPORT_TCP ? status.clients : (double)NAN);
        cJSON_AddNumberToObject(item, "requests", (double)status.requests);
        cJSON_AddNumberToObject(item, "noise_bytes", (double)status.noise);
        cJSON_AddStringToObject(item, "detected", status.echoes ? "the adapter echoes" : "");
    }
}

int protocol_servers_messages(const struct protocol_servers *servers, int index)
{
    return servers->slots[index].messages;
}
