/* The kinds of loop that the soak's plant has. Release 0.1.0 has its own version of this file. */
#pragma once

#include "loops/heating/heating.h"
#include "loops/hot_water/hot_water.h"
#include "loops/reduction/reduction.h"
#include "loops/two_state/two_state.h"

/* None of its loops has twin pumps. */
#define WIRED_PUMP(wiring) ((wiring)->pumps[0])
