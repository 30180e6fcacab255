/* Offers the model plant on the plant's own links, in real time, for an unchanged `promos run` to control. */
#pragma once

#include "ui/simulation/project.h"

/* Runs until SIGTERM or SIGINT. A serial link becomes a pseudo-terminal, with a symbolic link at its path. */
bool serve_model(const struct project *project, const struct weather *weather, int64_t from_s, struct error *error);
