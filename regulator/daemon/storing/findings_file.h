/* findings.json in the state folder: the result of the last daily diagnosis. */
#pragma once

#include "core/error.h"
#include "core/json.h"

/* NULL if there is none, or it is damaged. */
cJSON *findings_file_read(const char *folder);

bool findings_file_write(const char *folder, const cJSON *result, struct error *error);
