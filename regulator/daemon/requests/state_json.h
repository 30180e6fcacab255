/* The loops and alarms of a snapshot, as the status, the panel and MQTT show them. */
#pragma once

#include "core/json.h"
#include "regulator/state.h"

void state_json_add_loops(cJSON *out, const struct plant *plant, const struct state *state);
void state_json_add_alarms(cJSON *out, const struct plant *plant, struct state *state);
