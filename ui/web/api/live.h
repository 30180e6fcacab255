/* The routes that pass the control socket's requests on, under the user's name and role. */
#pragma once

#include "ui/web/api/handlers.h"

api_handler api_request, api_status, api_alarms, api_points, api_point, api_set_point, api_why;

/* Carries a request out. `in` gains the member "do". */
struct answer live_ask(struct api *api, const struct exchange *exchange, const char *name, cJSON *in);

/* Sends its answer, once the change is on the disk. */
void live_answer(struct api *api, struct exchange *exchange, struct answer answer);

/* The points that the plant file names or uses, and those that are recorded. */
bool live_is_listed(const struct plant *plant, point_id point);
