/* Why a point has its value. */
#pragma once

#include "core/process/explanation.h"
#include "regulator/state.h"

/* `name` is a point, or a loop's section such as ut1. Free the result with explanation_free. */
bool why(const struct plant *plant, const struct state *state, const char *name, struct explanation *explanation,
         struct error *error);

/* The point that such a name stands for. */
point_id why_subject(const struct plant *plant, const char *name, struct error *error);

/* Only the lines under one point, which refer to other points. They start at depth 1 if it is the one that was `asked`
 * about, and otherwise at 2. */
void why_shallow(const struct plant *plant, const struct state *state, point_id point, bool asked,
                 struct explanation *explanation);

/* Adds the line for a controller in HALT. */
void why_halted(struct explanation *explanation);
