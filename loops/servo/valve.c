#include "loops/servo/valve.h"

static const double travel_tolerance = 0.1; /* a motor may be this much slower or faster than its plate says */
static const double doubt_per_day = 0.25;   /* someone may have turned it by hand */
static const double doubt_tolerated = 0.2;

void valve_forget(struct valve *valve)
{
    valve->least = 0;
    valve->most = 1;
}

void valve_account(struct valve *valve, const struct valve_settings *settings, int step_ms)
{
    double moved = 0;
    double doubt = step_ms * (doubt_per_day / DAY_MS);
    if (valve->motion != MOTION_STILL) {
        moved = (int)valve->motion * (double)step_ms / (double)settings->travel_ms;
        doubt = fabs(moved) * travel_tolerance;
        valve->running_ms += step_ms;
    }
    valve->position = clamp(valve->position + moved, 0, 1);
    valve->least = clamp(valve->least + moved - doubt, 0, 1);
    valve->most = clamp(valve->most + moved + doubt, 0, 1);
}

enum motion valve_choose(const struct valve *valve, const struct valve_settings *settings, double wanted)
{
    if (valve->motion != MOTION_STILL && valve->running_ms < settings->shortest_pulse_ms)
        return valve->motion;
    const double gap = wanted - valve->position;
    if (wanted <= 0 || wanted >= 1) {
        /* Run on until the motor must be at its stop, however wrong the estimate was. */
        const enum motion toward = wanted <= 0 ? MOTION_CLOSE : MOTION_OPEN;
        const double doubt = wanted <= 0 ? valve->most : 1 - valve->least;
        if (valve->motion == toward ? doubt > 0 : gap != 0 || doubt > doubt_tolerated)
            return toward;
        return MOTION_STILL;
    }
    const enum motion toward = gap > 0 ? MOTION_OPEN : MOTION_CLOSE;
    const double needed_ms = fabs(gap) * (double)settings->travel_ms;
    const bool worth_it = valve->motion == toward ? needed_ms >= SCAN_MS / 2.0
                                                  : needed_ms >= (double)settings->shortest_pulse_ms &&
                                                        fabs(gap) * 100 >= settings->smallest_move;
    return worth_it ? toward : MOTION_STILL;
}

void valve_move(struct valve *valve, enum motion motion)
{
    if (motion == valve->motion)
        return;
    valve->motion = valve->motion == MOTION_STILL ? motion : MOTION_STILL;
    valve->running_ms = 0;
}
