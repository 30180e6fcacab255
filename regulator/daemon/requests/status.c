/* The request "status". */
#include "regulator/daemon/requests/handlers.h"

#include "core/language/sentence.h"
#include "io/driver.h"
#include "regulator/daemon/access/places.h"
#include "regulator/daemon/requests/state_json.h"

#include <stdlib.h>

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

static void translate_errors(const cJSON *list, const struct dictionary *dictionary, enum language language)
{
    cJSON *item;
    cJSON_ArrayForEach(item, list)
    {
        const struct sentence text = sentence_translate(language, dictionary, "cause", json_text(item, "last_error"));
        cJSON_AddStringToObject(item, "last_error_translated", text.text);
    }
}

/* The English texts stay, for programs. */
static void add_translations(cJSON *out, const struct dictionary *dictionary, enum language language)
{
    cJSON *item;
    cJSON_ArrayForEach(item, json_member(out, "alarms"))
    {
        const struct sentence text =
            sentence_translate_alarm(language, dictionary, json_text(item, "alarm"), json_text(item, "text"));
        cJSON_AddStringToObject(item, "text_translated", text.text);
    }
    translate_errors(json_member(out, "devices"), dictionary, language);
    translate_errors(json_member(out, "notify"), dictionary, language);
}

enum request_outcome request_status(const struct requests *requests, struct request *request)
{
    const struct plant *plant = scanner_plant(requests->scanner);
    struct state *state = scanner_snapshot(requests->scanner);
    struct scanner_status status;
    scanner_read_status(requests->scanner, &status);

    cJSON *out = request->out;
    cJSON_AddStringToObject(out, "station", plant->station.name);
    cJSON_AddStringToObject(out, "version", PROMOS_VERSION);
    cJSON_AddStringToObject(out, "mode", mode_name(state->mode));
    cJSON_AddBoolToObject(out, "settled", state->settled && !state->awaited.any);
    cJSON_AddNumberToObject(out, "revision", (double)configuration_revision(requests->configuration)->id);
    cJSON_AddNumberToObject(out, "lost_records", (double)storing_lost_records(requests->storing));
    cJSON_AddStringToObject(out, "time", clock_text(state->now.wall_ms / SECOND_MS).text);
    json_add_rounded(out, "uptime_s", (double)(clock_monotonic_ms() - status.started_ms) / SECOND_MS, 3);
    cJSON_AddNumberToObject(out, "clock_offset_s", (double)state->clock_offset_ms / SECOND_MS);
    cJSON_AddNumberToObject(out, "scans", (double)state->scans);
    cJSON_AddNumberToObject(out, "late_scans", (double)status.late_scans);
    cJSON_AddNumberToObject(out, "worst_lateness_ms", (double)status.worst_lateness_ms);
    state_json_add_loops(out, plant, state);
    add_devices(out, plant, state, status.health);
    requests->front_ends.add_status(requests->front_ends.context, out);
    state_json_add_alarms(out, plant, state);
    if (request->caller->places_hidden)
        places_hide_in_status(out);
    if (request_language(request) != LANGUAGE_ENGLISH)
        add_translations(out, &plant->dictionary, request_language(request));
    free(state);
    return REQUEST_DONE;
}
