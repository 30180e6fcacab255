/* The requests "layout", which tells what the plant is made of, and "values", which tells how those parts stand.
 * Any role may read them, so they name no file, host or secret. */
#include "regulator/daemon/requests/handlers.h"

#include "loops/activity.h"
#include "loops/servo/valveless.h"
#include "regulator/daemon/access/rights.h"

#include <stdlib.h>
#include <string.h>

enum { ROLES = 10 };

struct roles {
    struct {
        const char *name;
        point_id point;
    } item[ROLES];
};

static struct roles roles_of(const struct loop *loop)
{
    const bool has_valve = loop->servo && !servo_is_valveless(loop->servo);
    return (struct roles){{
        {"result", loop->servo && !has_valve ? loop->activity : loop->result},
        {"sensor", loop->sensor},
        {"target", loop->target},
        {"setpoint", loop->setpoint},
        {"position", has_valve ? loop->result : POINT_NONE},
        {"pump", loop->servo && loop->servo->pump ? loop->servo->pump : loop->pump},
        {"power", loop->power},
        {"outdoor", loop->outdoor},
        {"setback", loop->setback},
        {"on", loop->on},
    }};
}

/* The points that the plant file names, those that are recorded, and those that stand for a loop. */
static struct point_set shown_points(const struct plant *plant)
{
    struct point_set shown = plant->history.points;
    for (point_id point = 1; point < POINT_COUNT; point++)
        if (plant->dictionary.info[point].line)
            point_set_add(&shown, point);
    for (const struct loop *loop = plant->loops.all; loop < plant->loops.all + plant->loops.count; loop++) {
        const struct roles roles = roles_of(loop);
        for (int i = 0; i < ROLES; i++)
            point_set_add(&shown, roles.item[i].point);
    }
    return shown;
}

static void add_named_points(cJSON *list, const struct dictionary *dictionary, const char *names)
{
    char *copy = duplicate(names), *rest = copy;
    for (const char *name; (name = strsep(&rest, " \t\n,"));) {
        const point_id point = dictionary_find(dictionary, name, NULL);
        if (point)
            cJSON_AddItemToArray(list, cJSON_CreateString(point_name(point).text));
    }
    free(copy);
}

static void add_keys(cJSON *keys, const struct dictionary *dictionary, const struct section *section)
{
    for (const struct entry *entry = section->entries; entry < section->entries + section->count; entry++) {
        const struct setting *setting = settings_find(section, entry->key);
        if (setting && setting->type == SETTING_POINTS)
            add_named_points(cJSON_AddArrayToObject(keys, setting->key), dictionary, entry->value);
    }
}

static void add_own_points(cJSON *list, const struct loop *loop)
{
    for (const struct family *family = loop->kind->families; family && family->name; family++)
        if (family->count >= loop->kind->count) /* a smaller one belongs to the whole plant */
            cJSON_AddItemToArray(list, cJSON_CreateString(point_name(loop_point(loop, family->first)).text));
}

static void add_block(cJSON *block, const struct plant *plant, const struct loop *loop)
{
    const char *symbol = loop->symbol ? loop->symbol : loop->kind->symbol;
    cJSON_AddStringToObject(block, "id", loop->section->title);
    cJSON_AddStringToObject(block, "name", loop->name ? loop->name : "");
    cJSON_AddStringToObject(block, "symbol", symbol ? symbol : "");
    cJSON_AddNumberToObject(block, "number", loop->index + 1);
    if (loop->demand.source)
        cJSON_AddStringToObject(block, "source", loop->demand.source->section->title);
    cJSON *members = cJSON_AddArrayToObject(block, "members");
    for (int i = 0; loop->members && i < loop->members->count; i++)
        cJSON_AddItemToArray(members, cJSON_CreateString(loop->members->loop[i]->section->title));
    cJSON *points = cJSON_AddObjectToObject(block, "roles");
    const struct roles roles = roles_of(loop);
    for (int i = 0; i < ROLES; i++)
        if (roles.item[i].point)
            cJSON_AddStringToObject(points, roles.item[i].name, point_name(roles.item[i].point).text);
    add_keys(cJSON_AddObjectToObject(block, "keys"), &plant->dictionary, loop->section);
    add_own_points(cJSON_AddArrayToObject(block, "points"), loop);
    cJSON *alarms = cJSON_AddArrayToObject(block, "alarms");
    for (int i = 0; loop->kind->alarms && loop->kind->alarms[i].points; i++)
        if (loop->alarms[i].listed)
            cJSON_AddItemToArray(alarms, cJSON_CreateString(point_name(loop->alarms[i].point).text));
}

static void add_point(cJSON *item, const struct plant *plant, const struct request *request, point_id point)
{
    const struct point_info *info = &plant->dictionary.info[point];
    const char *meaning = point >= POINT_SLOTTED ? point_family(point)->meaning : NULL;
    cJSON_AddStringToObject(item, "point", point_name(point).text);
    cJSON_AddStringToObject(item, "name", dictionary_name(&plant->dictionary, point).text);
    cJSON_AddStringToObject(item, "text", info->text);
    cJSON_AddStringToObject(item, "meaning",
                            meaning ? translate_in(request_language(request), "meaning", meaning) : "");
    cJSON_AddStringToObject(item, "unit", info->unit);
    cJSON_AddBoolToObject(item, "binary", point_has(point, TRAIT_BINARY) || info->logical);
    cJSON_AddBoolToObject(item, "recorded", point_set_has(&plant->history.points, point));
    cJSON_AddBoolToObject(item, "input", point_has(point, TRAIT_INPUT) && point < PHYSICAL_END && !info->writer);
    if (!point_has(point, TRAIT_OUTPUT))
        return;
    struct error ignored;
    const struct action hand = {.right = RIGHT_HAND, .point = point};
    cJSON *output = cJSON_AddObjectToObject(item, "output");
    cJSON_AddNumberToObject(output, "low", info->low);
    cJSON_AddNumberToObject(output, "high", info->high);
    cJSON_AddBoolToObject(output, "may_hand", rights_check(request->caller, &hand, plant, false, &ignored));
}

enum request_outcome request_layout(const struct requests *requests, struct request *request)
{
    const struct plant *plant = scanner_plant(requests->scanner);
    cJSON *out = request->out;
    cJSON_AddNumberToObject(out, "revision", (double)configuration_revision(requests->configuration)->id);
    cJSON_AddStringToObject(out, "timezone", plant->station.timezone);
    cJSON *blocks = cJSON_AddArrayToObject(out, "blocks"), *points = cJSON_AddArrayToObject(out, "points");
    for (int i = 0; i < plant->loops.count; i++)
        add_block(json_append_object(blocks), plant, &plant->loops.all[i]);
    const struct point_set shown = shown_points(plant);
    for (point_id point = 1; point < POINT_COUNT; point++)
        if (point_set_has(&shown, point))
            add_point(json_append_object(points), plant, request, point);
    return REQUEST_DONE;
}

static void add_states(cJSON *out, const struct plant *plant, const struct state *state, enum language language)
{
    for (int i = 0; i < plant->loops.viewed.count; i++) {
        const struct loop *loop = plant->loops.viewed.item[i];
        const char *activity = loop->activity ? activity_name(state->image.value[loop->activity]) : "";
        const char *name =
            *activity ? activity : loop->kind->view(loop, loops_state(&state->loops, loop), &state->image).state;
        cJSON *item = cJSON_AddObjectToObject(out, loop->section->title);
        cJSON_AddStringToObject(item, "state", name);
        cJSON_AddStringToObject(item, "text", translate_in(language, "state", name));
    }
}

enum request_outcome request_values(const struct requests *requests, struct request *request)
{
    const struct plant *plant = scanner_plant(requests->scanner);
    struct state *state = scanner_snapshot(requests->scanner);
    cJSON *out = request->out;
    const int64_t now_s = state->now.wall_ms / SECOND_MS;
    cJSON_AddNumberToObject(out, "time", (double)now_s);
    cJSON_AddNumberToObject(out, "utc_offset_s", (double)(civil_seconds(&state->now.local) - now_s));
    cJSON *values = cJSON_AddObjectToObject(out, "values"), *by_hand = cJSON_AddObjectToObject(out, "by_hand");
    const struct point_set shown = shown_points(plant);
    for (point_id point = 1; point < POINT_COUNT; point++) {
        if (point_set_has(&shown, point))
            json_add_rounded(values, point_name(point).text, state->image.value[point], 3);
        if (image_by_hand(&state->image, point))
            cJSON_AddNumberToObject(by_hand, point_name(point).text, state->image.hand[point].value);
    }
    add_states(cJSON_AddObjectToObject(out, "states"), plant, state, request_language(request));
    free(state);
    return REQUEST_DONE;
}
