/* A heating loop with no design_room takes `room` for it. A change of the setpoint must not move the curve's design
 * point with it, so the first one writes the key out. */
#pragma once

#include "core/settings/edit.h"

/* The loop's design room temperature as the text has it, stated or not. NULL for what is no heating loop. */
const char *design_room_of(const struct document *document, const char *title);

bool design_room_is_stated(const struct document *document, const char *title);

/* Whether two texts' design room temperatures differ; false unless both have that heating loop. */
bool design_room_differs(const struct document *a, const struct document *b, const char *title);

/* Takes `edited` over, and returns it with the loop's design room temperature as it is in `before`. */
char *design_room_pin(char *edited, const struct document *before, const char *title);
