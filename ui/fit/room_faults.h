/* Readings that are plausible one by one, and yet not the room's temperature. */
#pragma once

#include <stddef.h>

/* Takes one sensor's readings, an hour apart, and makes NaN of days on which it was stuck and of brief leaps. */
void room_drop_faults(double *rooms, size_t count);

/* The value that so large a share of them lies under. It sorts them, and there must be some. */
double quantile_of(double *values, size_t count, double share);
