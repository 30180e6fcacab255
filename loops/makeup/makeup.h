/* Make-up water: a valve that restores the pressure of the system, and stays shut once that looks like a leak. */
#pragma once

#include "loops/kind.h"

enum { POINT_MAKEUP_MINUTES = POINT_AT_SLOT(3774) };

extern const struct loop_kind makeup_kind;
