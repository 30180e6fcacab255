#include "tests/support/check.h"
#include "tests/support/hot_water.h"

static void heat_returning_after_an_hour_overshoots_little_and_settles(void **state)
{
    for (int variant = 0; variant < 4; variant++) {
        const struct hot_water_trial trial =
            hot_water_try(&(struct tank_settings){300, 25000, 600}, variant / 2 ? 120 : 10, variant % 2, "");
        assert_between(trial.overshoot, -1, 2.5);
        assert_between(trial.unsettled, 0, 1);
        assert_between(trial.strokes, 0.1, 5);
    }
}

RUN_TESTS(TEST(heat_returning_after_an_hour_overshoots_little_and_settles))
