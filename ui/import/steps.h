/* How long each reading of a log stands: until the next one, unless that is a gap by the steps around it. */
#pragma once

#include "core/base.h"

enum { STEPS_SIDE = 9 };

/* `times` are in order. Up to STEPS_SIDE steps before and after the reading's own are looked at. */
int64_t steps_span_s(const int64_t *times_s, size_t count, size_t index, bool binary);
