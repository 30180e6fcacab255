/* The technician's routes that read and change the configuration as one text. */
#pragma once

#include "ui/web/api/handlers.h"

api_handler api_plant_text, api_check_plant, api_replace_plant, api_restore;

/* Adds "differences", and the same as lines in "diff", with secrets hidden. */
void plant_file_add_diff(cJSON *out, const char *before, const char *after);
