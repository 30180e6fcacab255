#include "regulator/retained.h"
#include "tests/support/mixing.h"

#include <string.h>

static const struct mixing oversized = {
    .supply = 80, .outdoor = 10, .oversize = 9, .backlash = 0.03, .pipe_s = 40, .sensor_s = 20};

/* The weather drifts, so that the valve must keep moving. */
static struct mixing_result follow_the_weather(struct mixing *plant)
{
    struct mixing_result sum = {0};
    for (int i = 0; i < 16; i++) {
        plant->outdoor += i < 8 ? -0.2 : 0.2;
        const struct mixing_result part = mixing_run(plant, 0.25);
        sum.rms += part.rms * part.rms / 16;
        sum.starts_a_day += part.starts_a_day / 16;
    }
    return (struct mixing_result){sqrt(sum.rms), sum.starts_a_day};
}

static void an_oversized_valve_stops_hunting_within_four_hours(void **state)
{
    struct mixing plant = oversized;
    mixing_start(&plant, "");
    mixing_run(&plant, 4);
    const struct mixing_result result = follow_the_weather(&plant);
    assert_between(result.rms, 0, 1.3);
    assert_between(result.starts_a_day, 0, 150);
    assert_between(plant.lowered, 1, 2);
    fixture_free(plant.fixture);
}

static void a_loop_keeps_what_its_file_states(void **state)
{
    static const char *const keys[] = {"gain = 1\n", "integral_time = 90s\n", "self_tuning = no\n"};
    for (size_t i = 0; i < COUNT(keys); i++) {
        struct mixing plant = oversized;
        mixing_start(&plant, keys[i]);
        mixing_run(&plant, 1);
        assert_between(mixing_run(&plant, 0.5).rms, 3, 20);
        assert_int_equal(plant.lowered, 0);
        fixture_free(plant.fixture);
    }
}

static void what_was_learnt_outlives_a_restart(void **state)
{
    struct mixing before = oversized, after = oversized;
    mixing_start(&before, "");
    mixing_run(&before, 1);
    char *text = retained_export(before.fixture->state, before.fixture->plant);
    mixing_start(&after, "");
    retained_import(after.fixture->state, after.fixture->plant, text);
    mixing_run(&after, 1);
    assert_int_equal(before.lowered, 1);
    assert_int_equal(after.lowered, 0);
    assert_between(mixing_run(&after, 0.5).rms, 0, 1.5);
    free(text);
    fixture_free(before.fixture);
    fixture_free(after.fixture);
}

static void a_valve_that_hunts_near_its_seat_keeps_more_gain_when_open(void **state)
{
    struct mixing plant = oversized;
    mixing_start(&plant, "");
    mixing_run(&plant, 1);
    const struct tuner *tuner = &loops_servo(&plant.fixture->state->loops, plant.fixture->plant->loops.all)->tuner;
    const double near_seat = tuner->in_force.gain;
    plant.outdoor = -20;
    plant.supply = 60;
    mixing_run(&plant, 6);
    assert_between(near_seat, 0.1, 0.5);
    assert_between(tuner->in_force.gain / near_seat, 1.5, 10);
    fixture_free(plant.fixture);
}

static void a_source_that_cycles_teaches_nothing(void **state)
{
    for (int period_s = 240; period_s < 4000; period_s *= 2) {
        struct mixing plant = {
            .supply = 70, .outdoor = 0, .oversize = 1, .pipe_s = 15, .sensor_s = 20, .swing = 10, .swing_s = period_s};
        mixing_start(&plant, "");
        assert_between(mixing_run(&plant, period_s / 400.0 + 0.5).rms, 0.7, 20);
        assert_int_equal(plant.lowered + plant.raised, 0);
        fixture_free(plant.fixture);
    }
}

static bool is_on_trial(const struct fixture *fixture)
{
    return loops_servo(&fixture->state->loops, fixture->plant->loops.all)->tuner.hunting.on_trial;
}

static void a_source_that_stops_cycling_during_a_trial_teaches_nothing(void **state)
{
    struct mixing plant = {
        .supply = 70, .outdoor = 0, .oversize = 1, .pipe_s = 15, .sensor_s = 20, .swing = 10, .swing_s = 720};
    mixing_start(&plant, "");
    for (int i = 0; i < 20 && !is_on_trial(plant.fixture); i++)
        mixing_run(&plant, 0.1);
    assert_true(is_on_trial(plant.fixture));
    plant.swing = 0;
    mixing_run(&plant, 1);
    assert_int_equal(plant.lowered, 0);
    fixture_free(plant.fixture);
}

/* One pulse of the motor is worth 15 kPa, so no gain brings it to rest. */
static void a_loop_at_its_least_gain_says_so_and_stops_trying(void **state)
{
    struct fixture *fixture = fixture_create("[red1]\nsensor = AD1\nsetpoint = 300\nvalve = o1 o2\ntravel = 60s\n");
    struct events *events = &fixture->state->events;
    double *value = fixture->state->image.value, valve = 0, pipe[7] = {0};
    int lowered = 0, at_limit = 0;
    value[POINT_AD] = 300;
    for (int scan = 0; scan < 5 * 7200; scan++) {
        valve = clamp(valve + (value[POINT_O] - value[POINT_O + 1]) / 120, 0, 1);
        value[POINT_AD] = lag_toward(value[POINT_AD], 920 * pipe[scan % 7], 0.5, 8);
        pipe[scan % 7] = valve;
        fixture_scan(fixture, 1);
        for (size_t i = 0; i < events->count; i++) {
            lowered += strstr(events->item[i].text, "lowers the gain") != NULL;
            at_limit += strstr(events->item[i].text, "at its limit") != NULL;
        }
        events->count = 0;
    }
    assert_between(lowered, 1, 8);
    assert_int_equal(at_limit, 1);
    fixture_free(fixture);
}

static void a_lack_of_heat_teaches_nothing(void **state)
{
    struct mixing plant = {.supply = 80, .outdoor = 0, .oversize = 1, .pipe_s = 15, .sensor_s = 20};
    mixing_start(&plant, "");
    for (int i = 0; i < 3; i++) {
        plant.supply = i == 1 ? 40 : 80;
        mixing_run(&plant, i ? 1.5 : 3);
    }
    assert_int_equal(plant.lowered + plant.raised, 0);
    fixture_free(plant.fixture);
}

static void a_sluggish_loop_speeds_up(void **state)
{
    struct mixing plant = {.supply = 55, .outdoor = 5, .oversize = 1, .pipe_s = 10, .sensor_s = 20, .analog = true};
    double rms[4];
    mixing_start(&plant, "outdoor_lag = 0s\nramp = 0\n");
    for (size_t i = 0; i < COUNT(rms); i++) {
        plant.outdoor = 9;
        mixing_run(&plant, 1.5);
        plant.outdoor = 5;
        rms[i] = mixing_run(&plant, 1.5).rms;
    }
    assert_between(plant.raised, 1, 6);
    assert_int_equal(plant.lowered, 0);
    assert_between(rms[3] / rms[0], 0, 0.8);
    fixture_free(plant.fixture);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_oversized_valve_stops_hunting_within_four_hours),
        cmocka_unit_test(a_loop_keeps_what_its_file_states),
        cmocka_unit_test(what_was_learnt_outlives_a_restart),
        cmocka_unit_test(a_valve_that_hunts_near_its_seat_keeps_more_gain_when_open),
        cmocka_unit_test(a_source_that_cycles_teaches_nothing),
        cmocka_unit_test(a_source_that_stops_cycling_during_a_trial_teaches_nothing),
        cmocka_unit_test(a_loop_at_its_least_gain_says_so_and_stops_trying),
        cmocka_unit_test(a_lack_of_heat_teaches_nothing),
        cmocka_unit_test(a_sluggish_loop_speeds_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
