#include "io/counter.h"

enum {
    WINDOW_MS = SECOND_MS,
    OVERDUE_MS = 2 * SECOND_MS, /* beyond the period; a board reads its counters only every 1.25 s */
    BOOTING_MS = 30 * SECOND_MS,
};
static const double smallest_leap = 1000, few_pulses = 16;

void counter_wait(struct counter *counter, int step_ms, int64_t period_ms, bool poll_failed)
{
    counter->quiet_ms += step_ms;
    counter->window_ms += step_ms;
    counter->interrupted |= poll_failed || counter->quiet_ms >= period_ms + OVERDUE_MS;
    if (counter->leap_left_ms > 0 && counter->leap_pulses == 0)
        counter->leap_left_ms -= step_ms;
}

/* The most that the recent rate accounts for. The lower of two windows counts, so that one jump is no rate. */
static double likely_pulses(const struct counter *counter)
{
    return 2 * fmin(counter->rates[0], counter->rates[1]) * fmax((double)counter->quiet_ms, SCAN_MS);
}

/* The count has fallen. A wrap would mean `pulses`, and a restart only `count` of them. */
static bool has_wrapped(const struct counter *counter, double range, double count, double pulses)
{
    if (counter->away)
        return false;
    if (pulses <= likely_pulses(counter) + 1)
        return true;
    /* The rate does not explain a wrap, and does explain the count of a module that has just started. */
    if (count < likely_pulses(counter))
        return false;
    if (count == 0 && counter->interrupted)
        return false;
    /* It was near its end, and has not landed suspiciously near 0. */
    if (pulses <= range / 8 && pulses <= 64 * (count + 1))
        return true;
    /* It has landed too far on for a counter that has just started. */
    return pulses <= range / 2 && pulses <= 4 * count;
}

static double pulses_until(const struct counter *counter, double range, double count)
{
    if (count >= counter->count)
        return count - counter->count;
    const double pulses = count + range - counter->count;
    return range > 0 && has_wrapped(counter, range, count, pulses) ? pulses : 0;
}

static bool is_back_from_leap(const struct counter *counter, double count)
{
    return counter->leap_left_ms > 0 && count >= counter->before_leap &&
           count <= counter->before_leap + likely_pulses(counter) + few_pulses;
}

/* A module may read 0 until it has loaded its saved count, which takes a while. A spike is over by the next reading. */
static void note_leap(struct counter *counter, double count, double pulses)
{
    const bool fell = pulses == 0 && counter->count - count > smallest_leap / 10;
    const bool spiked = pulses > likely_pulses(counter) + smallest_leap && counter->count > 0;
    const bool rose_in_leap = counter->leap_left_ms > 0 && (pulses > 0 || counter->leap_pulses > 0);
    if (fell || spiked) {
        counter->before_leap = counter->count;
        counter->leap_pulses = pulses;
        counter->leap_left_ms = BOOTING_MS;
    } else if (rose_in_leap) {
        counter->leap_left_ms = 0;
    }
}

static void learn_rate(struct counter *counter, double pulses)
{
    counter->window_pulses += pulses;
    if (counter->window_ms < WINDOW_MS)
        return;
    counter->rates[1] = counter->rates[0];
    counter->rates[0] = counter->window_pulses / (double)counter->window_ms;
    counter->window_pulses = 0;
    counter->window_ms = 0;
}

double counter_take(struct counter *counter, int bits, double count)
{
    const double range = bits ? ldexp(1, bits) : 0;
    double pulses = 0;
    if (count < 0 && bits <= 32)
        count += range; /* a signed format shows the upper half as negative */
    if (!counter->known) {
        counter->window_ms = 0;
    } else if (is_back_from_leap(counter, count)) {
        pulses = count - counter->before_leap - counter->leap_pulses;
        counter->leap_left_ms = 0;
        counter->rates[0] = counter->rates[1];
        counter->window_pulses = 0;
    } else {
        pulses = pulses_until(counter, range, count);
        note_leap(counter, count, pulses);
        learn_rate(counter, pulses);
    }
    counter->known = true;
    counter->count = count;
    counter->quiet_ms = 0;
    counter->interrupted = counter->away = false;
    return pulses;
}
