#include "ui/history/meter.h"

#include "core/clock.h"

#include <stdlib.h>

enum { LONGEST_GLITCH_S = 31 * DAY_S };

/* The side of a row that a glitch shows on: its minimum for a dip, searched forward, and its maximum for a spike,
 * searched backward. The sign makes the two alike. */
static double depth(const struct stretch *item, int direction)
{
    return direction > 0 ? item->low : -item->high;
}

/* Follows the readings from `sound`, across the fall beside it, until they are back at its level. They are a glitch if
 * they came back in a leap; a new meter gets there step by step. */
static bool drop_glitch(struct trace *total, struct stretch *sound, int direction)
{
    const double level = depth(sound, direction);
    double last = level, deepest = level, leap = 0;
    for (ptrdiff_t i = sound - total->items + direction; i >= 0 && i < (ptrdiff_t)total->count; i += direction) {
        struct stretch *item = &total->items[i];
        const double now = depth(item, direction);
        if (llabs(item->from_s - sound->from_s) > LONGEST_GLITCH_S)
            return false;
        if (isnan(item->value))
            continue;
        leap = fmax(leap, now - last);
        deepest = fmin(deepest, now);
        last = now;
        if (now < level)
            continue;
        if (deepest == level || 2 * leap < level - deepest)
            return false;
        for (struct stretch *between = sound + direction; between != item; between += direction)
            between->value = between->low = between->high = NAN;
        return true;
    }
    return false;
}

void meter_drop_glitches(struct trace *total)
{
    struct stretch *before = NULL;
    for (size_t i = 0; i < total->count; i++) {
        struct stretch *item = &total->items[i];
        if (isnan(item->value))
            continue;
        const bool fell = before && (item->low < before->low || item->high < before->high);
        if (fell && !drop_glitch(total, before, 1))
            drop_glitch(total, item, -1);
        if (!isnan(item->value))
            before = item;
    }
}

double meter_moment_s(const struct stretch *item)
{
    return item->high > item->low ? (double)(item->from_s + item->until_s) / 2 : (double)item->from_s;
}
