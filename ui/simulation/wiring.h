/* Connects the model's circuits and sources as the plant file's loops are connected. */
#pragma once

#include "regulator/plant/plant.h"
#include "sim/model/model.h"

/* `model` must be zeroed. */
void wire_model(struct model_settings *model, const struct plant *plant);
