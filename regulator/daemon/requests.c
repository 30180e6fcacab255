#include "regulator/daemon/requests.h"

#include "core/text.h"
#include "regulator/alarms.h"
#include "regulator/commands.h"
#include "regulator/daemon/keeper.h"
#include "regulator/why.h"

#include <stdlib.h>
#include <string.h>

point_id request_point(struct request *request)
{
    return dictionary_find(&request->station->plant->dictionary, json_text(request->in, "point"), &request->error);
}

static bool request_get(struct request *request)
{
    const struct dictionary *dictionary = &request->station->plant->dictionary;
    const cJSON *names = json_member(request->in, "points"), *name;
    if (cJSON_GetArraySize(names) > POINT_COUNT)
        return FAIL(&request->error, "at most %d points at a time", POINT_COUNT);
    struct state *state = station_snapshot(request->station);
    cJSON *points = cJSON_AddArrayToObject(request->out, "points");
    point_id point = POINT_NONE;
    error_set(&request->error, "no point was named");
    cJSON_ArrayForEach(name, names)
    {
        if (!(point = dictionary_find(dictionary, cJSON_IsString(name) ? name->valuestring : "", &request->error)))
            break;
        cJSON *item = json_append_object(points);
        cJSON_AddStringToObject(item, "point", point_name(point).text);
        cJSON_AddStringToObject(item, "name", dictionary_name(dictionary, point).text);
        cJSON_AddNumberToObject(item, "value", state->image.value[point]);
        cJSON_AddStringToObject(item, "unit", dictionary->info[point].unit);
    }
    free(state);
    return point != POINT_NONE;
}

static bool request_set(struct request *request)
{
    const point_id point = request_point(request);
    request->durable = point && keeper_write(request->station, point, json_number(request->in, "value"),
                                             request->caller->who, &request->error);
    const point_id writer = request->station->plant->dictionary.info[point].writer;
    if (request->durable && writer && !request->station->plant->program.gates[writer - POINT_L].conditional) {
        char note[120];
        text_format(note, sizeof note, "%s writes %s on every scan, so this will not last", point_name(writer).text,
                    point_name(point).text);
        cJSON_AddStringToObject(request->out, "note", note);
    }
    return request->durable;
}

static bool request_hand(struct request *request)
{
    struct station *station = request->station;
    const point_id point = request_point(request);
    if (!point)
        return false;
    station_lock(station);
    const bool done = command_hand(station->state, station->plant, point, json_number(request->in, "value"),
                                   request->caller->who, &request->error);
    station_unlock(station);
    point_set_add(&request->caller->held, point);
    return done;
}

static bool request_ack(struct request *request)
{
    struct station *station = request->station;
    station_lock(station);
    const int count = alarms_acknowledge(station->state, station->plant, json_text(request->in, "alarm"),
                                         request->caller->who, &request->error);
    station_unlock(station);
    if ((request->durable = count > 0))
        keeper_touch(station);
    if (count == 0)
        cJSON_AddStringToObject(request->out, "note", "nothing was waiting to be acknowledged");
    return count >= 0;
}

static bool request_why(struct request *request)
{
    struct state *state = station_snapshot(request->station);
    struct explanation explanation;
    char *text = NULL;
    size_t size;
    const bool known =
        why(request->station->plant, state, json_text(request->in, "point"), &explanation, &request->error);
    FILE *out = known ? open_memstream(&text, &size) : NULL;
    if (out) {
        explanation_print(&explanation, out);
        fclose(out);
        cJSON_AddStringToObject(request->out, "text", text);
        cJSON_AddItemToObject(request->out, "tree", explanation_json(&explanation));
    }
    free(text);
    explanation_free(&explanation);
    free(state);
    return known;
}

static const struct kind {
    const char *name;
    bool (*serve)(struct request *request);
    enum access access;
} kinds[] = {
    {"get", request_get, ACCESS_LOCKED},
    {"status", request_status, ACCESS_LOCKED},
    {"why", request_why, ACCESS_LOCKED},
    {"ack", request_ack, ACCESS_LOCKED},
    {"panel", request_panel, ACCESS_LOCKED},
    {"unlock", request_unlock, ACCESS_LOCKED},
    {"lock", request_lock, ACCESS_LOCKED},
    {"release", request_release, ACCESS_LOCKED},
    {"set", request_set, ACCESS_TECHNICIAN},
    {"hand", request_hand, ACCESS_TECHNICIAN},
    {"set_key", request_set_key, ACCESS_TECHNICIAN},
    {"restore", request_restore, ACCESS_TECHNICIAN},
    {"backup", request_backup, ACCESS_TECHNICIAN},
    {"first_start", request_first_start, ACCESS_TECHNICIAN},
    {"mode", request_mode, ACCESS_TECHNICIAN},
    {"recent", request_recent, ACCESS_TECHNICIAN},
    {"apply", request_apply, ACCESS_COMMAND_LINE},
    {"flush", request_flush, ACCESS_COMMAND_LINE},
};

static bool is_allowed(const struct request *request, const struct kind *kind)
{
    /* With no configuration there are no PINs either. */
    return request->caller->access >= kind->access ||
           (request->station->first_start && kind->serve == request_first_start) ||
           (request->caller->access == ACCESS_OPERATOR && keypad_is_for_operator(request));
}

static bool dispatch(struct request *request)
{
    keypad_expire(request->station, request->caller);
    for (const struct kind *kind = kinds; kind < kinds + COUNT(kinds); kind++)
        if (!strcmp(json_text(request->in, "do"), kind->name))
            return is_allowed(request, kind) ? kind->serve(request)
                                             : FAIL(&request->error, "the panel is not unlocked for that");
    return FAIL(&request->error, "not a request that this controller knows");
}

void request_serve(struct request *request)
{
    if (!dispatch(request))
        cJSON_AddStringToObject(request->out, "error", request->error.text);
    station_pass_events(request->station);
}
