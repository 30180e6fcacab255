/* The sources of heat, with their faults and invariants. Release 0.1.0 has none, and its version of these is empty. */
#pragma once

#include "tests/soak/faults.h"

#include <stdio.h>

/* Of its own, from MODULE_ROOM_INPUTS on. */
extern const int boiler_room_module_count;

void boiler_room_wire(struct site *site);
void boiler_room_print(const struct site *site, FILE *out);

/* The keys that a loop gains as a consumer. */
const char *boiler_room_consumer_keys(int loop);

/* Once the model is there. */
struct boiler_room *boiler_room_create(struct world *world);

/* Gives the modules their new inputs, after the model's step. */
void boiler_room_sense(struct world *world);

/* It ends with a row that has no name. */
extern const struct fault_kind boiler_room_faults[];

/* As their namesakes in invariants.h. */
void boiler_room_check(struct soak *soak);
void boiler_room_note_acknowledgement(struct soak *soak);
void boiler_room_note_stored(struct soak *soak);
void boiler_room_note_end(struct soak *soak);
bool boiler_room_report(const struct soak *soak, cJSON *all);
