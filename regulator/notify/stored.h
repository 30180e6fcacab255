/* A dispatch as JSON, so that it outlives a restart. Monotonic times are stored as wall times. */
#pragma once

#include "regulator/notify/dispatch.h"

/* `stopped` marks the last text of a run. The caller frees the result. */
char *dispatch_encode(const struct dispatch *dispatch, bool stopped, struct dispatch_time time);

/* Fills an empty dispatch from any text. Returns false, and leaves it empty, if that is no stored dispatch. */
bool dispatch_decode(struct dispatch *dispatch, const char *text, bool *stopped, struct dispatch_time time);
