/* The requests about points and alarms. */
#include "regulator/daemon/requests/handlers.h"

#include "core/text.h"
#include "regulator/alarms.h"
#include "regulator/commands.h"
#include "regulator/why.h"

#include <stdlib.h>

/* The point that the member "point" names; POINT_NONE with the error set if there is none. */
static point_id request_point(const struct requests *requests, struct request *request)
{
    return dictionary_find(&scanner_plant(requests->scanner)->dictionary, json_text(request->in, "point"),
                           &request->error);
}

enum request_outcome request_get(const struct requests *requests, struct request *request)
{
    const struct dictionary *dictionary = &scanner_plant(requests->scanner)->dictionary;
    const cJSON *names = json_member(request->in, "points"), *name;
    if (cJSON_GetArraySize(names) > POINT_COUNT)
        return REFUSE(request, REQUEST_WRONG_VALUE, "at most %d points at a time", POINT_COUNT);
    struct state *state = scanner_snapshot(requests->scanner);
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
    if (point)
        return REQUEST_DONE;
    return cJSON_GetArraySize(names) ? REQUEST_UNKNOWN : REQUEST_WRONG_VALUE;
}

enum request_outcome request_set(const struct requests *requests, struct request *request)
{
    const point_id point = request_point(requests, request);
    if (!point)
        return REQUEST_UNKNOWN;
    if (!configuration_write(requests->configuration, point, json_number(request->in, "value"), request->caller->who,
                             &request->error))
        return REQUEST_WRONG_VALUE;
    request->durable = true;
    const struct plant *plant = scanner_plant(requests->scanner);
    const point_id writer = plant->dictionary.info[point].writer;
    if (writer && !plant->program.gates[writer - POINT_L].conditional) {
        char note[120];
        text_format(note, sizeof note, "%s writes %s on every scan, so this will not last", point_name(writer).text,
                    point_name(point).text);
        cJSON_AddStringToObject(request->out, "note", note);
    }
    return REQUEST_DONE;
}

enum request_outcome request_hand(const struct requests *requests, struct request *request)
{
    const point_id point = request_point(requests, request);
    if (!point)
        return REQUEST_UNKNOWN;
    struct state *state = scanner_lock(requests->scanner);
    const bool done = command_hand(state, scanner_plant(requests->scanner), point, json_number(request->in, "value"),
                                   request->caller->who, &request->error);
    scanner_unlock(requests->scanner);
    point_set_add(&request->caller->held, point);
    return done ? REQUEST_DONE : REQUEST_WRONG_VALUE;
}

enum request_outcome request_ack(const struct requests *requests, struct request *request)
{
    struct state *state = scanner_lock(requests->scanner);
    const int count = alarms_acknowledge(state, scanner_plant(requests->scanner), json_text(request->in, "alarm"),
                                         request->caller->who, &request->error);
    scanner_unlock(requests->scanner);
    request->durable = count > 0;
    if (request->durable)
        storing_mark_changed(requests->storing);
    if (count == 0)
        cJSON_AddStringToObject(request->out, "note", "nothing was waiting to be acknowledged");
    return count >= 0 ? REQUEST_DONE : REQUEST_UNKNOWN;
}

enum request_outcome request_why(const struct requests *requests, struct request *request)
{
    struct state *state = scanner_snapshot(requests->scanner);
    struct explanation explanation;
    char *text = NULL;
    size_t size;
    const bool known =
        why(scanner_plant(requests->scanner), state, json_text(request->in, "point"), &explanation, &request->error);
    FILE *out = known ? open_memstream(&text, &size) : NULL;
    if (out) {
        explanation_print(&explanation, request_language(request), out);
        fclose(out);
        cJSON_AddStringToObject(request->out, "text", text);
        cJSON_AddItemToObject(request->out, "tree", explanation_json(&explanation));
    }
    free(text);
    explanation_free(&explanation);
    free(state);
    return known ? REQUEST_DONE : REQUEST_UNKNOWN;
}
