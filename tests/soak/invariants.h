/* What must hold of the real relays, valves and rooms. A violation is printed with the seed and the last faults. */
#pragma once

#include "tests/soak/soak.h"

/* Free it with free(). */
struct invariants *invariants_create(void);

/* After every change at the terminals, however brief. */
void invariants_check_relays(struct soak *soak);

/* After every scan's time, whether or not the controller runs. */
void invariants_check(struct soak *soak);

/* From when on its outputs must be right, and its inputs known. */
int64_t invariants_module_due_ms(const struct soak *soak, enum module_id id);

void invariants_note_acknowledgement(struct soak *soak);
void invariants_note_stored(struct soak *soak);
void invariants_note_stop(struct soak *soak, int64_t end_ms);
void invariants_note_end(struct soak *soak); /* of the process, by a stop or a kill */

/* Adds "invariants", with the cases judged and the violations of each, and the extremes. Returns whether all held. */
bool invariants_report(const struct soak *soak, cJSON *report);
