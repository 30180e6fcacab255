/* RS4B loops: a curve through four points, worked out at every whole minute. They drive no valve. */
#pragma once

#include "loops/kind.h"

extern const struct loop_kind four_point_kind;
