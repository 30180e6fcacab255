/* Looks through a plant's history for faults. Time grows with the span, and memory only with the findings. */
#pragma once

#include "core/json.h"
#include "ui/diagnosis/finding.h"

/* Narrows the span to what is recorded. False if nothing of it is. */
bool diagnosis_limit_to_history(struct diagnosis *diagnosis, sqlite3 *db);

/* The caller sets the plant and the span. Fails if the history has nothing in it, or cannot be read.
 * Free the diagnosis in any case. */
bool diagnosis_run(struct diagnosis *diagnosis, sqlite3 *db, struct error *error);
void diagnosis_free(struct diagnosis *diagnosis);

/* As docs/diagnosis.md describes it, in English. The terminal and the report show the same. */
cJSON *diagnosis_json(const struct diagnosis *diagnosis);
