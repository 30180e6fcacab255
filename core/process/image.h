/* The process image: the value of every point. Quality travels in the value, since a bad one is NaN. */
#pragma once

#include "core/process/points.h"

#define BAD ((double)NAN)

/* An output taken over by a person. */
struct hand {
    int64_t left_ms; /* until it returns to automatic; 0 while it is automatic */
    double value;
    double automatic; /* what the logic wants meanwhile */
};

/* What is known of an output at its device. */
struct delivery {
    bool wired;           /* a device serves it; otherwise the rest means nothing */
    bool confirmed;       /* at least once, so that `value` means something */
    bool lost;            /* the device has been silent, or has refused it, for its whole time-out */
    double value;         /* the logical value that the device last acknowledged */
    int64_t unnoticed_ms; /* the longest that a device which has restarted goes without the value */
    int64_t doubt_ms;     /* time, found since the last scan, in which the device may have had another value */
};

struct image {
    double value[POINT_COUNT];
    struct hand hand[PHYSICAL_END];
    struct delivery delivery[PHYSICAL_END];
};

static inline bool is_bad(double value)
{
    return isnan(value);
}

/* Non-zero and good. */
static inline bool is_on(double value)
{
    return islessgreater(value, 0);
}

/* Equal, or both bad. */
static inline bool is_same(double a, double b)
{
    return a == b || (is_bad(a) && is_bad(b));
}

/* The value of an optional point, or `otherwise` when there is no point or it is bad. */
static inline double image_value_or(const struct image *image, point_id point, double otherwise)
{
    return point && !is_bad(image->value[point]) ? image->value[point] : otherwise;
}

/* Whether a point is on. Of an output that a device serves, only the device's word counts. */
static inline bool image_is_confirmed_on(const struct image *image, point_id point)
{
    if (point < PHYSICAL_END && image->delivery[point].wired)
        return is_on(image->delivery[point].value) && !image->delivery[point].lost;
    return is_on(image->value[point]);
}

static inline bool image_by_hand(const struct image *image, point_id point)
{
    return point < PHYSICAL_END && image->hand[point].left_ms > 0;
}

/* Where the logic puts a point's value. Under manual control it is kept aside, until the hand lets go. */
static inline double *image_automatic(struct image *image, point_id point)
{
    return image_by_hand(image, point) ? &image->hand[point].automatic : &image->value[point];
}
