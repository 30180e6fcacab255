/* From the text of a plant file to a plant. */
#pragma once

#include "regulator/plant/plant.h"

/* Reads sections that the controller itself has no use for: the model building's. */
typedef void plant_extension(struct reader *reader, const struct plant *plant, void *context);

/* Returns NULL if there was any error. With no extension, [model] sections are passed over. */
struct plant *plant_build(const char *text, struct problems *problems, plant_extension *extension, void *context);
