/* Hot water with no tank. */
#include "tests/support/exchanger.h"
#include "tests/support/fixture.h"

enum { SCANS_A_SECOND = SECOND_MS / SCAN_MS };

#define LOOP "[tuv1]\nsensor = AD1\nvalve = DA1\ntravel = 15s\nstorage = no\n"
#define METERED LOOP "flow_meter = AD2\n"

/* 75 kW from a primary of 80/35 °C, with a valve that is half as large again as it need be. */
static const struct exchanger usual = {
    .seed = 1,
    .cells = 6,
    .design_flow = 0.4,
    .primary = 80,
    .primary_flow = 0.6,
    .ua = 5000,
    .capacity = 25000,
    .circulation = 0.1,
    .delay_s = 1.5,
    .sensor_lag_s = 4,
    .travel_s = 15,
    .authority = 0.7,
};

static void either_valve_holds_the_water_with_no_tuning_key(void **state)
{
    for (int variant = 0; variant < 4; variant++) {
        struct exchanger exchanger = usual;
        exchanger.three_point = variant % 2;
        exchanger.equal_percentage = variant / 2;
        const struct exchanger_trial trial = exchanger_try(&exchanger, SIGNAL_NONE, "storage = no\n", 3);
        assert_between(trial.share, 0.85, 1);
        assert_between(trial.peak, 55, 66);
    }
}

static void a_meter_does_better_than_the_temperature_alone(void **state)
{
    const struct exchanger_trial alone = exchanger_try(&usual, SIGNAL_NONE, "storage = no\n", 4);
    assert_between(exchanger_try(&usual, SIGNAL_METER, "storage = no\n", 4).share, alone.share + 0.01, 1);
}

static void a_loop_that_would_hunt_calms_down_unless_its_gain_is_stated(void **state)
{
    struct exchanger quick = usual;
    quick.capacity = 8000;
    quick.delay_s = 4;
    const double adapted = exchanger_try(&quick, SIGNAL_NONE, "storage = no\n", 3).share;
    assert_between(adapted, 0.8, 1);
    assert_between(exchanger_try(&quick, SIGNAL_NONE, "storage = no\ngain = 3.5\n", 3).share, 0, adapted - 0.15);
}

static void standing_water_does_not_hold_the_valve_open(void **state)
{
    struct exchanger blind = usual;
    blind.circulation = 0;
    blind.pipe_kg = 0.4;
    /* With no signal, it takes a minute or two of each pause to find out. */
    assert_between(exchanger_try(&blind, SIGNAL_NONE, "storage = no\n", 4).idle_open, 0, 0.3);
    assert_between(exchanger_try(&blind, SIGNAL_SWITCH, "storage = no\n", 4).idle_open, 0, 0.02);
}

static void hold(struct fixture *fixture, double water, int seconds)
{
    VALUE("AD1") = water;
    fixture_scan(fixture, seconds * SCANS_A_SECOND);
}

/* Water from 10 °C, with a lag of 10 s. At 1000 l/h, 45 K take 60 % of the stroke. */
static void draw(struct fixture *fixture, double flow, double metered, int seconds)
{
    VALUE("AD2") = metered;
    for (int scan = 0; scan < seconds * SCANS_A_SECOND; scan++) {
        VALUE("AD1") = lag_toward(VALUE("AD1"), 10 + 750 * VALUE("DA1") / flow, 0.5, 10);
        fixture_scan(fixture, 1);
    }
}

static struct fixture *taught(void)
{
    struct fixture *fixture = fixture_create(METERED);
    draw(fixture, 1000, 1000, 600);
    draw(fixture, 500, 500, 600);
    VALUE("AD2") = 0;
    hold(fixture, 55, 60);
    assert_near(VALUE("DA1"), 0, 0);
    return fixture;
}

static double opening_for(struct fixture *fixture, double metered)
{
    VALUE("AD2") = 0;
    hold(fixture, 55, 60);
    VALUE("AD2") = metered;
    hold(fixture, 55, 1);
    return VALUE("DA1");
}

static void learnt_positions_outlive_a_restart_and_a_reload_but_not_their_meter(void **state)
{
    struct fixture *fixture = fixture_restarted(taught(), METERED, MINUTE_MS);
    assert_near(opening_for(fixture, 1000), 60, 3);
    fixture_reload(fixture, METERED "priority = 1h\n");
    assert_near(opening_for(fixture, 500), 30, 3);
    fixture_reload(fixture, LOOP "flow_switch = AD2\n");
    assert_near(opening_for(fixture, 1), 0, 0);
    fixture_free(fixture);
}

static void a_meter_that_is_bad_stuck_or_rescaled_still_gives_hot_water(void **state)
{
    const double readings[] = {BAD, 0, 0.8, -5, 1e9};
    for (size_t i = 0; i < COUNT(readings); i++) {
        struct fixture *fixture = taught();
        draw(fixture, 800, readings[i], 180);
        assert_near(VALUE("AD1"), 55, 1);
        draw(fixture, 400, 400, 180);
        assert_near(VALUE("AD1"), 55, 1);
        fixture_free(fixture);
    }
}

static void a_draw_ends_the_rest_of_standing_water(void **state)
{
    struct fixture *fixture = fixture_create(LOOP);
    for (int second = 0; second < 900; second++)
        hold(fixture, 20 + 38 * exp(-second / 900.0), 1);
    assert_near(VALUE("DA1"), 0, 0);
    assert_near(VALUE("TUV_STATE1"), 9, 0);
    draw(fixture, 800, 0, 120);
    assert_near(VALUE("AD1"), 55, 1);
    fixture_free(fixture);
}

static void a_lack_of_heat_keeps_the_valve_open_and_winds_nothing_up(void **state)
{
    struct fixture *fixture = fixture_create(LOOP);
    draw(fixture, 800, 0, 300);
    hold(fixture, 25, 3600);
    assert_near(VALUE("DA1"), 100, 0);
    for (int second = 0; second < 120; second++) {
        draw(fixture, 800, 0, 1);
        assert_between(VALUE("AD1"), 25, 66);
    }
    assert_near(VALUE("AD1"), 55, 1);
    fixture_free(fixture);
}

static void stated_keys_hold_as_they_are(void **state)
{
    struct fixture *fixture =
        fixture_create(LOOP "gain = 2\nintegral_time = off\nderivative_time = 0s\ndead_band = 1\n");
    hold(fixture, 44, 60);
    assert_near(VALUE("DA1"), 2 * (55 - 44 - 1), 1e-9);
    fixture_free(fixture);
}

static void a_restart_or_a_change_of_storage_leaves_the_valve_where_it_is(void **state)
{
    static const char *const texts[] = {"[tuv1]\nsensor = AD1\nvalve = DA1\n", LOOP};
    struct fixture *fixture = fixture_create(LOOP);
    draw(fixture, 1000, 0, 300);
    fixture = fixture_restarted(fixture, LOOP, SECOND_MS);
    VALUE("AD1") = 55;
    for (size_t i = 0; i < 3; i++) {
        for (int scan = 0; scan < 4; scan++) {
            fixture_scan(fixture, 1);
            assert_near(VALUE("DA1"), 60, 2);
        }
        fixture_reload(fixture, texts[i % 2]);
    }
    fixture_free(fixture);
}

RUN_TESTS(TEST(either_valve_holds_the_water_with_no_tuning_key), TEST(a_meter_does_better_than_the_temperature_alone),
          TEST(a_loop_that_would_hunt_calms_down_unless_its_gain_is_stated),
          TEST(standing_water_does_not_hold_the_valve_open),
          TEST(learnt_positions_outlive_a_restart_and_a_reload_but_not_their_meter),
          TEST(a_meter_that_is_bad_stuck_or_rescaled_still_gives_hot_water),
          TEST(a_draw_ends_the_rest_of_standing_water), TEST(a_lack_of_heat_keeps_the_valve_open_and_winds_nothing_up),
          TEST(stated_keys_hold_as_they_are), TEST(a_restart_or_a_change_of_storage_leaves_the_valve_where_it_is))
