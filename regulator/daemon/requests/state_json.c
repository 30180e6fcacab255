#include "regulator/daemon/requests/state_json.h"

#include "loops/activity.h"
#include "loops/pump.h"
#include "loops/servo/valveless.h"
#include "regulator/alarms.h"

#include <stdlib.h>

void state_json_add_loops(cJSON *out, const struct plant *plant, const struct state *state)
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
        if (loop->activity)
            cJSON_AddStringToObject(item, "activity", activity_name(value[loop->activity]));
        json_add_rounded(item, "wanted", view.wanted, 2);
        json_add_rounded(item, "measured", view.measured, 2);
        if (loop->servo && !servo_is_valveless(loop->servo))
            json_add_rounded(item, "valve", value[loop->result], 1);
        if (loop->power)
            json_add_rounded(item, "power", value[loop->power], 1);
        const point_id pump = loop->servo && loop->servo->pump ? loop->servo->pump : loop->pump;
        if (!pump)
            continue;
        cJSON_AddBoolToObject(item, "pump", is_on(value[pump]));
        cJSON_AddBoolToObject(item, "pump_confirmed", !pump_is_lost(&state->image, pump));
    }
}

void state_json_add_alarms(cJSON *out, const struct plant *plant, struct state *state)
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
