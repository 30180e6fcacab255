/* Starts "promos diagnose --daily" once a day, and logs the new findings that it prints.
 * It is a process of its own, so that its time and memory are never the controller's. */
#pragma once

#include "regulator/daemon/logging/logger.h"

struct daily_diagnosis;

/* With no program it never runs. */
struct daily_diagnosis *daily_diagnosis_create(struct logger *logger, const char *program, const char *folder);

/* Ends a run that is under way. */
void daily_diagnosis_free(struct daily_diagnosis *daily);

void daily_diagnosis_tick(struct daily_diagnosis *daily, int64_t now_ms);
