/* The plant's logic for Graphviz. */
#pragma once

#include "regulator/plant/plant.h"

void plant_print_graph(const struct plant *plant, FILE *out);
