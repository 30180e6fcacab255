/* The room after the fitted days, from the recorded inputs alone. */
#pragma once

#include "core/json.h"
#include "ui/fit/fit.h"

/* Bars the heat inputs that are mostly missing from the hours to predict. It fails if that is all of them. */
bool prediction_limit_inputs(const struct zone_log *log, struct fit_request *request, struct error *error);

/* Adds `prediction`, and `guessed_hours`: those that had no inputs, and get the day before's in the log. */
void prediction_add(cJSON *result, const struct fit *fit, struct zone_log *log);
