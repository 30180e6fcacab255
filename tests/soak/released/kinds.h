/* Release 0.1.0 numbers the loops' points in core. */
#pragma once

#include "core/points.h"

#define WIRED_PUMP(wiring) ((wiring)->pump)
