/* The place of every point in the servers' maps. These numbers are published: add to them, and never move one. */
#pragma once

#include "core/process/points.h"

/* -1 for a point in a gap. */
int map_slot(point_id point);

/* POINT_NONE for a gap, and past the end. */
point_id map_point(int slot);
