#include "ui/import/steps.h"

#include <stdlib.h>

enum {
    LONE_READING_S = 10,
    LONGEST_STEP_S = DAY_S + 3600, /* the day on which summer time ends */
    LONGEST_STATE_S = 366 * DAY_S,
};

struct side {
    int64_t usual_s; /* the median step; 0 if there are none */
    int64_t long_s;  /* the upper quartile */
    size_t count, even;
};

/* The steps from times_s[0] to times_s[count]. */
static struct side survey(const int64_t *times_s, size_t count)
{
    int64_t steps_s[STEPS_SIDE] = {0};
    for (size_t i = 0; i < count; i++) {
        const int64_t step_s = times_s[i + 1] - times_s[i];
        size_t at = i;
        for (; at && steps_s[at - 1] > step_s; at--)
            steps_s[at] = steps_s[at - 1];
        steps_s[at] = step_s;
    }
    struct side side = {steps_s[count ? (count - 1) / 2 : 0], steps_s[count ? (count - 1) * 3 / 4 : 0], count, 0};
    for (size_t i = 0; i < count; i++)
        side.even += llabs(steps_s[i] - side.usual_s) <= side.usual_s / 10;
    return side;
}

static int64_t longer(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static int64_t shorter(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

int64_t steps_span_s(const int64_t *times_s, size_t count, size_t index, bool binary)
{
    const size_t earlier = (size_t)shorter((int64_t)index, STEPS_SIDE);
    const size_t later = index + 2 < count ? (size_t)shorter((int64_t)(count - index - 2), STEPS_SIDE) : 0;
    const struct side before = survey(times_s + index - earlier, earlier), after = survey(times_s + index + 1, later);
    const int64_t usual_s = shorter(before.count ? before.usual_s : after.usual_s, LONGEST_STEP_S);
    if (index + 1 == count)
        return usual_s ? usual_s : LONE_READING_S;
    const int64_t step_s = times_s[index + 1] - times_s[index];
    const size_t steps = before.count + after.count;
    const bool even = steps && 10 * (before.even + after.even) >= 7 * steps;
    /* A switch that is logged at uneven times is logged when it changes. */
    if (binary && (!even || steps < 4))
        return shorter(step_s, LONGEST_STATE_S);
    if (!steps)
        return shorter(step_s, LONGEST_STEP_S);
    const int64_t allowed_s =
        even ? longer(before.usual_s, after.usual_s) * 3 / 2 : 4 * longer(before.long_s, after.long_s);
    return shorter(step_s, step_s <= allowed_s ? LONGEST_STEP_S : usual_s);
}
