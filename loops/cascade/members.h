/* The members of a cascade: which of them can heat, and whose turn it is. A member is named by its place. */
#pragma once

#include "loops/cascade/state.h"

enum { NOBODY = -1 };

bool member_is_ready(const struct loop *loop, const struct image *image, int place);
double member_hours(const struct loop *loop, const struct image *image, int place);
double member_power_kw(const struct loop *loop, int place);

/* Every scan: notes which members run, which pause, and for which the header is too hot. */
void members_follow(const struct loop *loop, struct cascade *cascade, const struct scan *scan, double header);

/* By rank and hours alone. */
bool member_ranks_before(const struct loop *loop, const struct image *image, int place, int other);

/* Each returns NOBODY if there is none. */
int member_to_start(const struct loop *loop, const struct cascade *cascade, const struct image *image);
int member_to_stop(const struct loop *loop, const struct cascade *cascade, const struct image *image);
