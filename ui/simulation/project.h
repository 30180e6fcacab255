/* A plant file as the commands need it: the plant, and the model building that it describes. */
#pragma once

#include "regulator/plant/plant.h"
#include "sim/model/model.h"

struct project {
    struct plant *plant;
    struct model_settings model;
};

bool project_build(struct project *project, const char *text, struct problems *problems);
bool project_read(struct project *project, const char *path, struct problems *problems);

/* Reads a plant file, prints its errors, and takes on its time zone. */
bool project_load(struct project *project, const char *path);

void project_free(struct project *project);

/* Reads a weather file and prints its problems; with no path, invents weather for the station's place. */
bool project_weather(const struct project *project, const char *path, const char *column, struct weather *weather);
