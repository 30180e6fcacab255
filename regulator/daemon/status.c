#include "regulator/daemon/requests.h"

#include "io/driver.h"
#include "regulator/alarms.h"
#include "regulator/daemon/fleet.h"
#include "regulator/daemon/serving.h"

#include <stdlib.h>
#include <string.h>

void status_add_loops(cJSON *out, const struct plant *plant, const struct state *state)
{
    cJSON *loops = cJSON_AddArrayToObject(out, "loops");
    const double *value = state->image.value;
    for (int i = 0; i < plant->loops.viewed.count; i++) {
        const struct loop *loop = plant->loops.viewed.item[i];
        const struct loop_view view = loop->kind->view(loop, loops_state(&state->loops, loop), &state->image);
        cJSON *item = json_append_object(loops);
        cJSON_AddStringToObject(item, "loop", loop->section->title);
        cJSON_AddStringToObject(item, "name", loop->name);
        cJSON_AddStringToObject(item, "state", view.state);
        json_add_rounded(item, "wanted", view.wanted, 2);
        json_add_rounded(item, "measured", view.measured, 2);
        if (!loop->servo)
            continue;
        json_add_rounded(item, "valve", value[loop->result], 1);
        if (!loop->servo->pump)
            continue;
        cJSON_AddBoolToObject(item, "pump", is_on(value[loop->servo->pump]));
        cJSON_AddBoolToObject(item, "pump_confirmed", !state->image.delivery[loop->servo->pump].lost);
    }
}

static void add_devices(cJSON *out, const struct plant *plant, const struct state *state, const struct health *health)
{
    cJSON *devices = cJSON_AddArrayToObject(out, "devices");
    for (int i = 0; i < plant->io.device_count; i++) {
        const struct device *device = &plant->io.devices[i];
        const struct device_state *watch = &state->io.device[i];
        char link[200];
        endpoint_describe(&device->link, link, sizeof link);
        cJSON *item = json_append_object(devices);
        cJSON_AddStringToObject(item, "device", device->name);
        cJSON_AddStringToObject(item, "driver", device->driver->name);
        cJSON_AddStringToObject(item, "link", link);
        cJSON_AddStringToObject(item, "state",
                                watch->silent        ? "silent"
                                : health[i].troubled ? "refusing"
                                : watch->heard       ? "ok"
                                                     : "waiting");
        cJSON_AddNumberToObject(item, "answers", health[i].answers);
        cJSON_AddNumberToObject(item, "errors", health[i].errors);
        json_add_rounded(item, "latency_ms", health[i].latency_ms, 1);
        cJSON_AddStringToObject(item, "last_error", health[i].error);
        cJSON_AddStringToObject(item, "detected", health[i].detected);
        cJSON *unconfirmed = cJSON_AddArrayToObject(item, "unconfirmed");
        for (int j = 0; j < device->output_count; j++)
            if (state->image.delivery[device->outputs[j]].lost)
                cJSON_AddItemToArray(unconfirmed, cJSON_CreateString(point_name(device->outputs[j]).text));
    }
}

void status_add_alarms(cJSON *out, const struct plant *plant, struct state *state)
{
    cJSON *list = cJSON_AddArrayToObject(out, "alarms");
    size_t count;
    struct standing_alarm *alarms = alarms_list(state, plant, &count);
    for (size_t i = 0; i < count; i++) {
        cJSON *item = json_append_object(list);
        cJSON_AddStringToObject(item, "alarm", alarms[i].name);
        cJSON_AddStringToObject(item, "text", alarms[i].text);
        cJSON_AddStringToObject(item, "since", clock_text(alarms[i].alarm->since_s).text);
        cJSON_AddBoolToObject(item, "active", alarms[i].alarm->cause);
        cJSON_AddBoolToObject(item, "acknowledged", alarms[i].alarm->acknowledged);
    }
    free(alarms);
}

bool request_status(struct request *request)
{
    struct station *station = request->station;
    const struct plant *plant = station->plant;
    struct state *state = station_snapshot(station);
    struct health health[DEVICES];
    station_lock(station);
    const struct timing timing = station->timing;
    memcpy(health, station->field.health, sizeof health);
    station_unlock(station);

    cJSON *out = request->out;
    cJSON_AddStringToObject(out, "station", plant->station.name);
    cJSON_AddStringToObject(out, "version", PROMOS_VERSION);
    cJSON_AddStringToObject(out, "mode", mode_name(state->mode));
    cJSON_AddBoolToObject(out, "settled", state->settled && !state->awaited.any);
    cJSON_AddNumberToObject(out, "revision", (double)station->revision.id);
    cJSON_AddNumberToObject(out, "lost_records", (double)station->store_status.lost);
    cJSON_AddStringToObject(out, "time", clock_text(state->now.wall_ms / SECOND_MS).text);
    json_add_rounded(out, "uptime_s", (double)(clock_monotonic_ms() - timing.started_ms) / SECOND_MS, 3);
    cJSON_AddNumberToObject(out, "clock_offset_s", (double)state->clock_offset_ms / SECOND_MS);
    cJSON_AddNumberToObject(out, "scans", (double)state->scans);
    cJSON_AddNumberToObject(out, "late_scans", (double)timing.late);
    cJSON_AddNumberToObject(out, "worst_lateness_ms", (double)timing.worst_ms);
    status_add_loops(out, plant, state);
    add_devices(out, plant, state, health);
    serving_add_status(station->serving, out);
    fleet_add_status(station, out);
    status_add_alarms(out, plant, state);
    free(state);
    return true;
}
