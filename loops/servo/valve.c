#include "loops/servo/valve.h"

static const double travel_tolerance = 0.1; /* a motor may be this much slower or faster than its plate says */
static const double doubt_per_day = 0.25;   /* someone may have turned it by hand */
static const double doubt_tolerated = 0.2;
static const double unaccounted_tolerated = 0.1;

enum { FIRST_REFERENCE_MS = 10 * MINUTE_MS, LONGEST_COAST_MS = 5 * SECOND_MS };

void valve_init(struct valve *valve)
{
    *valve = (struct valve){.position_max = 1, .unknown = true, .reference_after_ms = FIRST_REFERENCE_MS};
}

void valve_forget(struct valve *valve)
{
    valve->position_min = 0;
    valve->position_max = 1;
    valve->unknown = true;
    valve->reference_after_ms = 0;
}

static void widen(struct valve *valve, double moved, double doubt)
{
    valve->position_min = clamp(valve->position_min + moved - doubt, 0, 1);
    valve->position_max = clamp(valve->position_max + moved + doubt, 0, 1);
}

void valve_account(struct valve *valve, const struct valve_settings *settings, enum motion motion, int step_ms)
{
    if (valve->motion != MOTION_STILL)
        valve->running_ms += step_ms;
    if (valve->reference_after_ms > 0)
        valve->reference_after_ms -= step_ms;
    if (motion == MOTION_STILL) {
        widen(valve, 0, step_ms * (doubt_per_day / DAY_MS));
        return;
    }
    if (valve->motion == MOTION_STILL && valve->coast_ms < LONGEST_COAST_MS)
        valve->coast_ms += step_ms;
    const double moved = (int)motion * (double)step_ms / (double)settings->travel_ms;
    valve->position = clamp(valve->position + moved, 0, 1);
    widen(valve, moved, fabs(moved) * travel_tolerance);
    if (valve->position_max == 0 || valve->position_min == 1) {
        valve->unknown = false;
        valve->unaccounted = 0;
    }
}

void valve_doubt(struct valve *valve, const struct valve_settings *settings, int64_t doubt_ms)
{
    const double doubt = (double)doubt_ms / (double)settings->travel_ms;
    widen(valve, 0, doubt);
    valve->unaccounted += doubt;
    /* A valve that is on its way to an end stop already must not start over for every lost frame. */
    if (valve->unaccounted > unaccounted_tolerated && !valve->unknown)
        valve_forget(valve);
}

/* Runs on until the motor must be at its stop, however wrong the estimate was. */
static enum motion choose_for_end(const struct valve *valve, double end)
{
    const enum motion toward = end == 0 ? MOTION_CLOSE : MOTION_OPEN;
    const double doubt = end == 0 ? valve->position_max : 1 - valve->position_min;
    if (valve->motion == toward)
        return doubt > 0 ? toward : MOTION_STILL;
    if (valve->position != end || valve->unknown || doubt > doubt_tolerated)
        return toward;
    return MOTION_STILL;
}

enum motion valve_choose(const struct valve *valve, const struct valve_settings *settings, double wanted)
{
    if (valve->motion != MOTION_STILL && valve->running_ms < settings->shortest_pulse_ms)
        return valve->motion;
    if (wanted <= 0 || wanted >= 1)
        return choose_for_end(valve, wanted <= 0 ? 0 : 1);
    const double gap = wanted - valve->position;
    const enum motion toward = gap > 0 ? MOTION_OPEN : MOTION_CLOSE;
    /* Behind a slow line the motor runs on, and a move that ignored this would be undone by the next. */
    const double needed_ms = fabs(gap) * (double)settings->travel_ms - (double)valve->coast_ms;
    if (valve->motion == toward)
        return needed_ms >= SCAN_MS / 2.0 ? toward : MOTION_STILL;
    if (needed_ms < (double)settings->shortest_pulse_ms || fabs(gap) * 100 < settings->smallest_move)
        return MOTION_STILL;
    return toward;
}

void valve_move(struct valve *valve, enum motion motion)
{
    if (motion == valve->motion)
        return;
    if (valve->motion == MOTION_STILL) {
        valve->motion = motion;
    } else {
        valve->motion = MOTION_STILL;
        valve->coast_ms = 0;
    }
    valve->running_ms = 0;
}
