#include "core/random.h"
#include "regulator/commands.h"
#include "tests/support/fixture.h"

static const struct pid_settings usual = {.gain = 5, .integral_time_ms = 100 * SECOND_MS};

static void one_integral_time_doubles_the_proportional_action(void **state)
{
    struct pid pid = {0};
    double output = 0;
    for (int i = 0; i < 200; i++)
        output = pid_step(&pid, &usual, 52, 50, 0.5);
    assert_near(output, 0.2, 1e-9);
}

static void integral_does_not_grow_while_the_valve_is_fully_open(void **state)
{
    struct pid pid = {0};
    for (int i = 0; i < 7200; i++)
        assert_near(pid_step(&pid, &usual, 80, 50, 0.5), 1, 0);
    assert_near(pid_step(&pid, &usual, 80, 80.5, 0.5), 0, 0);
}

/* A tank that needs its valve 60 % open, under the defaults of a TUV loop. */
static void noise_leaves_no_lasting_error(void **state)
{
    const struct pid_settings tank = {.gain = 4, .integral_time_ms = 7 * MINUTE_MS, .dead_band = 0.4};
    struct random random = {5};
    struct pid pid = {0};
    double water = 45;
    for (int scan = 0; scan < 6 * 7200; scan++) {
        const double valve = pid_step(&pid, &tank, 55, water + random_between(&random, -0.7, 0.7), 0.5);
        water = lag_toward(water, 25 + 50 * valve, 0.5, 900);
    }
    assert_near(water, 55, 0.5);
}

static void a_valve_is_never_driven_both_ways_nor_in_short_pulses(void **state)
{
    struct fixture *fixture =
        fixture_create("[tuv1]\nsensor = AD1\nvalve = o1 o2\ntravel = 60s\nshortest_pulse = 2s\n");
    struct random random = {3};
    int last = 0, run = 0, pulses = 0;
    for (int scan = 0; scan < 200000; scan++) {
        if (!random_below(&random, 12))
            VALUE("AD1") = random_below(&random, 20) ? random_between(&random, 45, 65) : BAD;
        if (!random_below(&random, 500))
            VALUE("REGTUV") = random_below(&random, 4) > 0;
        fixture_scan(fixture, 1);
        const double *relays = &fixture->state->image.value[POINT_O];
        const int motion = (int)(relays[0] - relays[1]);
        assert_false(relays[0] && relays[1]);
        assert_false(motion * last < 0);
        assert_true(motion == last || !last || run >= 4);
        pulses += motion && !last;
        run = motion == last ? run + 1 : 1;
        last = motion;
    }
    assert_true(pulses > 1000);
    fixture_free(fixture);
}

static void hands_on_both_relays_leave_only_the_last_one_on(void **state)
{
    struct fixture *fixture = fixture_create("[tuv1]\nsensor = AD1\nvalve = o1 o2\n");
    struct error error;
    assert_true(command_hand(fixture->state, fixture->plant, POINT_O, 1, "a", &error));
    fixture_scan(fixture, 2);
    assert_true(command_hand(fixture->state, fixture->plant, POINT_O + 1, 1, "b", &error));
    fixture_scan(fixture, 2);
    assert_true(VALUE("o1") == 0 && VALUE("o2") == 1);
    fixture_free(fixture);
}

static void a_slow_motor_in_an_unknown_position_still_reaches_its_stop(void **state)
{
    const struct valve_settings settings = {.travel_ms = 120 * SECOND_MS, .shortest_pulse_ms = SECOND_MS};
    const double wanted[] = {0, 0.7, 0.3, 1, 0.5, 0};
    struct valve valve = {0};
    double truth = 1;
    valve_forget(&valve);
    for (size_t i = 0; i < COUNT(wanted); i++) {
        for (int scan = 0; scan < 600; scan++) {
            valve_account(&valve, &settings, valve.motion, SCAN_MS);
            truth = clamp(truth + valve.motion * 0.5 / 130, 0, 1);
            valve_move(&valve, valve_choose(&valve, &settings, wanted[i]));
        }
        assert_int_equal(valve.motion, MOTION_STILL);
        assert_near(truth, wanted[i], wanted[i] == 0 || wanted[i] == 1 ? 0 : 0.06);
    }
}

RUN_TESTS(TEST(one_integral_time_doubles_the_proportional_action),
          TEST(integral_does_not_grow_while_the_valve_is_fully_open), TEST(noise_leaves_no_lasting_error),
          TEST(a_valve_is_never_driven_both_ways_nor_in_short_pulses),
          TEST(hands_on_both_relays_leave_only_the_last_one_on),
          TEST(a_slow_motor_in_an_unknown_position_still_reaches_its_stop))
