#include "tests/support/hot_water.h"

#include "tests/support/fixture.h"

struct rig {
    struct fixture *fixture;
    const struct tank_settings *settings;
    bool three_point;
    struct tank tank;
    struct random random;
    double valve, sensed, last_move, strokes, starts;
};

static void step(struct rig *rig, double boiler)
{
    double *value = rig->fixture->state->image.value;
    const double reach = 0.5 / 60;
    const double move = rig->three_point ? (value[POINT_O] - value[POINT_O + 1]) * reach
                                         : clamp(value[POINT_DA] / 100 - rig->valve, -reach, reach);
    rig->starts += fabs(move) > 1e-9 && move * rig->last_move < 1e-12;
    rig->strokes += fabs(clamp(rig->valve + move, 0, 1) - rig->valve);
    rig->last_move = move;
    rig->valve = clamp(rig->valve + move, 0, 1);
    tank_step(&rig->tank, rig->settings, boiler, rig->valve, 0.5);
    rig->sensed = lag_toward(rig->sensed, rig->tank.water, 0.5, 30);
    value[POINT_AD] = rig->sensed + random_between(&rig->random, -0.1, 0.1);
    fixture_scan(rig->fixture, 1);
}

struct hot_water_trial hot_water_try(const struct tank_settings *tank, double steady_draw, bool three_point,
                                     const char *keys)
{
    enum { HOUR = 7200, DAYS = 3 };
    char *text =
        allocate_text("[tuv1]\nsensor = AD1\ntravel = 60s\nvalve = %s\n%s", three_point ? "o1 o2" : "DA1", keys);
    struct rig rig = {fixture_create(text), tank, three_point, .tank.water = 55, .sensed = 55};
    struct hot_water_trial trial = {0};
    for (int scan = 0; scan < DAYS * 24 * HOUR; scan++) {
        if (scan % 120 == 0)
            tank_update_taps(&rig.tank, tank, scan / HOUR % 24, &rig.random);
        step(&rig, 80);
    }
    trial.strokes = rig.strokes / DAYS;
    trial.starts = rig.starts / DAYS;
    rig.tank.tap = steady_draw / 3600;
    for (int scan = -3 * HOUR; scan < 4 * HOUR; scan++) {
        step(&rig, scan >= -HOUR && scan < 0 ? 20 : 80);
        trial.overshoot = scan > 0 ? fmax(trial.overshoot, rig.tank.water - 55) : 0;
        trial.unsettled = scan > 2 * HOUR ? fmax(trial.unsettled, fabs(rig.tank.water - 55)) : 0;
    }
    fixture_free(rig.fixture);
    free(text);
    return trial;
}
