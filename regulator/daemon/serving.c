#include "regulator/daemon/serving.h"

#include "regulator/commands.h"
#include "regulator/daemon/keeper.h"

#include <stdlib.h>
#include <string.h>

struct serving {
    struct point_access access;
    struct station *station;
    struct server *servers[SERVERS];
    double values[POINT_COUNT];
    uint64_t copied_at; /* the scan that `values` is of, plus 1 */
    struct error trouble;
};

static struct station *station_of(struct point_access *access)
{
    return ((struct serving *)access)->station;
}

static const double *values(struct point_access *access)
{
    struct serving *serving = (struct serving *)access;
    struct station *station = serving->station;
    station_lock(station);
    if (serving->copied_at != station->state->scans + 1 || station->written) {
        memcpy(serving->values, station->state->image.value, sizeof serving->values);
        serving->copied_at = station->state->scans + 1;
        station->written = false;
    }
    station_unlock(station);
    return serving->values;
}

static bool may_write(struct point_access *access, point_id point, double value)
{
    struct error error;
    return keeper_may_write(station_of(access), point, value, &error);
}

static bool write_point(struct point_access *access, point_id point, double value, const char *who)
{
    struct error error;
    return keeper_write(station_of(access), point, value, who, &error);
}

static bool await(struct point_access *access, durable_callback *callback, void *context)
{
    return keeper_await(station_of(access), callback, context);
}

static void forget(struct point_access *access, void *context)
{
    keeper_forget(station_of(access), context);
}

static void relay(struct point_access *access, struct call *call, uint8_t station)
{
    struct server **servers = ((struct serving *)access)->servers;
    bool heard = false;
    for (int i = 0; i < SERVERS; i++)
        heard |= servers[i] && server_has_heard(servers[i], station);
    for (int i = 0; i < SERVERS; i++)
        if (servers[i] && server_settings_of(servers[i])->protocol == call->settings->protocol)
            server_pass_on(servers[i], call, station, !heard);
    if (heard && !call->heard[station])
        call->reply.size = 0;
}

static struct station_condition condition(struct point_access *access)
{
    struct station *station = station_of(access);
    station_lock(station);
    struct station_condition found = {station->state->settled, station->state->mode < MODE_HALT,
                                      .blocked = station->state->mode == MODE_BLOCKED};
    station_unlock(station);
    memcpy(found.faults, station->past_faults, sizeof found.faults);
    return found;
}

static bool set_mode(struct point_access *access, bool running, bool blocked, const char *who)
{
    struct station *station = station_of(access);
    if (station->first_start)
        return false;
    if (!running)
        station_set_mode(station, MODE_HALT, who);
    else
        station_set_mode(station, blocked ? MODE_BLOCKED : MODE_RUN, who);
    return true;
}

static void set_clock(struct point_access *access, const struct civil *local, const char *who)
{
    struct station *station = station_of(access);
    const int64_t unix_s = clock_unix(local), offset_ms = unix_s * SECOND_MS - clock_wall_ms();
    station_lock(station);
    /* Setting it to the computer's time makes it follow the computer again. */
    station->state->clock_offset_ms = llabs(offset_ms) < 2 * SECOND_MS ? 0 : offset_ms;
    station_unlock(station);
    event_log(station_notes(station), EVENT_SYSTEM, POINT_NONE, who, "the station's clock is set to %s",
              clock_text(unix_s).text);
    keeper_touch(station);
}

struct serving *serving_create(struct station *station)
{
    struct serving *serving = allocate(1, sizeof *serving);
    serving->access = (struct point_access){.values = values,
                                            .may_write = may_write,
                                            .write = write_point,
                                            .await = await,
                                            .forget = forget,
                                            .relay = relay,
                                            .condition = condition,
                                            .set_mode = set_mode,
                                            .set_clock = set_clock};
    serving->station = station;
    return serving;
}

void serving_free(struct serving *serving)
{
    for (int i = 0; i < SERVERS; i++)
        if (serving->servers[i])
            server_close(serving->servers[i]);
    free(serving);
}

void serving_update(struct serving *serving)
{
    const struct plant *plant = serving->station->plant;
    for (int i = 0; i < SERVERS; i++) {
        if (serving->servers[i] &&
            /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): both come from zeroed memory, byte for byte */
            memcmp(server_settings_of(serving->servers[i]), &plant->servers[i], sizeof plant->servers[i]) != 0) {
            server_close(serving->servers[i]);
            serving->servers[i] = NULL;
        }
    }
    for (int i = 0; i < plant->server_count; i++)
        if (!serving->servers[i])
            serving->servers[i] = server_open(serving->station->base, &plant->servers[i], &serving->access, NULL, -1);
}

const char *serving_watch(struct serving *serving)
{
    const char *trouble = NULL;
    for (int i = 0; i < SERVERS && serving->servers[i]; i++) {
        const struct server_status status = server_status(serving->servers[i]);
        if (i < (int)COUNT(serving->station->messages))
            serving->station->messages[i] = (int)(status.requests % INT32_MAX);
        if (!status.open) {
            error_set(&serving->trouble, "%s cannot listen: %s", server_settings_of(serving->servers[i])->name,
                      status.error.text);
            trouble = serving->trouble.text;
        }
    }
    return trouble;
}

void serving_add_status(const struct serving *serving, cJSON *out)
{
    cJSON *list = cJSON_AddArrayToObject(out, "servers");
    for (int i = 0; i < SERVERS && serving->servers[i]; i++) {
        const struct server_settings *settings = server_settings_of(serving->servers[i]);
        const struct server_status status = server_status(serving->servers[i]);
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
    }
}
