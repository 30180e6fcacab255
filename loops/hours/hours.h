/* Counts the running hours and starts of any output, and says when a service is due. */
#pragma once

#include "loops/kind.h"

extern const struct loop_kind hours_kind;
