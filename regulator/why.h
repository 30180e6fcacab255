/* Why a point has its value. */
#pragma once

#include "core/process/explanation.h"
#include "regulator/state.h"

/* `name` is a point, or a loop's section such as ut1. Free the result with explanation_free. */
bool why(const struct plant *plant, const struct state *state, const char *name, struct explanation *explanation,
         struct error *error);
