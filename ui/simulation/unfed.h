#pragma once

#include "ui/simulation/project.h"

/* Warns, on standard error, of each sensor that a loop reads and the model gives no value. */
void warn_of_unfed_sensors(const struct project *project, const char *path);
