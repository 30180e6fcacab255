/* Make-up water: a valve that restores the pressure of the system, and stays shut once that looks like a leak. */
#pragma once

#include "loops/kind.h"

extern const struct loop_kind makeup_kind;
