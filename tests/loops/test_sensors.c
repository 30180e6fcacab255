/* Bad sensors where a scenario cannot reach: behind a device, in the store, and during a reload. */
#include "regulator/commands.h"
#include "regulator/retained.h"
#include "tests/support/fixture.h"

#define MODULE "[device m]\ndriver = modbus\nlink = serial:///dev/null\n[AD1]\ndevice = m\naddress = input 0\n"
#define HEATING "[ut1]\noutdoor = AD1\nflow = AD2\nvalve = DA1\npump = o3\npump_overrun = 0s\nramp = 0\n"
#define WATER "[tuv1]\nsensor = AD1\nvalve = DA1\n"

enum { SCANS_A_MINUTE = MINUTE_MS / SCAN_MS, JANUARY_TO_JULY_DAYS = 181 };

static double after_samples(struct fixture *fixture, double sample, int count)
{
    for (int i = 0; i < count; i++) {
        fixture_sample(fixture, "AD1", sample);
        fixture_scan(fixture, 1);
    }
    return VALUE("AD1");
}

static void skip_days(struct fixture *fixture, int days)
{
    moment_advance(&fixture->state->now, 0, fixture->state->now.wall_ms + (int64_t)days * DAY_MS);
}

static void restart(struct fixture *fixture)
{
    char *stored = retained_export(fixture->state, fixture->plant);
    struct state *fresh = state_create(fixture->plant, fixture->state->now.wall_ms);
    retained_import(fresh, fixture->plant, stored);
    free(stored);
    free(fixture->state);
    fixture->state = fresh;
}

static void a_module_s_fault_codes_are_bad_and_a_point_s_own_limit_overrides_its_side(void **state)
{
    static const double codes[] = {3276.7, -3276.8, -127, 850};
    struct fixture *fixture = fixture_create(MODULE WATER);
    for (size_t i = 0; i < COUNT(codes); i++) {
        assert_near(after_samples(fixture, 55, 1), 55, 0);
        assert_near(after_samples(fixture, codes[i], 2), 55, 0);
        assert_bad(after_samples(fixture, codes[i], 1));
        assert_near(VALUE("SYS_FAULTS"), 1, 0);
    }
    fixture_free(fixture);
    fixture = fixture_create(MODULE "max = 900\n" WATER);
    assert_near(after_samples(fixture, 850, 3), 850, 0);
    assert_bad(after_samples(fixture, -127, 3));
    fixture_free(fixture);
}

static void a_converter_at_its_end_is_bad_although_its_role_would_allow_the_value(void **state)
{
    struct fixture *fixture = fixture_create("[device b]\ndriver = sbps-02\nlink = emulated\n[AD1]\nhigh = "
                                             "150\n[AD2]\n[ut1]\noutdoor = AD2\nflow = AD1\nvalve = DA1\n");
    assert_near(after_samples(fixture, 819, 1), 30, 1e-9);
    assert_bad(after_samples(fixture, 4095, 3));
    assert_bad(after_samples(fixture, 0, 3));
    fixture_free(fixture);
}

static void an_absurd_sample_stays_out_of_the_filter_of_a_point_with_no_role(void **state)
{
    struct fixture *fixture = fixture_create(MODULE);
    after_samples(fixture, 1e9, 1);
    assert_near(after_samples(fixture, 3.4e38, 1), 1e9, 0);
    assert_near(after_samples(fixture, -1e30, 1), 1e9, 0);
    fixture_free(fixture);
}

static void a_wild_sample_of_a_pressure_leaves_no_trace_in_the_pid(void **state)
{
    struct fixture *fixture =
        fixture_create(MODULE "filter = 0\n[red1]\nsensor = AD1\nvalve = DA1\nsetpoint = 300\nderivative_time = 10s\n");
    after_samples(fixture, 299, 2 * SCANS_A_MINUTE);
    after_samples(fixture, 300, 2 * SCANS_A_MINUTE);
    const double before = VALUE("DA1");
    assert_between(before, 10, 90);
    after_samples(fixture, 1e12, 1);
    after_samples(fixture, 300, 2);
    assert_near(VALUE("DA1"), before, 1);
    fixture_free(fixture);
}

static void a_masked_sensor_that_is_written_an_absurd_value_is_bad_until_the_next_write(void **state)
{
    struct fixture *fixture = fixture_create(MODULE HEATING);
    struct error error;
    assert_true(command_write(fixture->state, fixture->plant, POINT_AD + 1, 3276.7, "scada", &error));
    after_samples(fixture, 0, 1);
    assert_bad(VALUE("AD2"));
    assert_near(VALUE("DA1"), 40, 0);
    assert_true(command_write(fixture->state, fixture->plant, POINT_AD + 1, 50, "scada", &error));
    after_samples(fixture, 0, 1);
    assert_near(VALUE("AD2"), 50, 0);
    fixture_free(fixture);
}

static void a_poisoned_stored_value_does_not_outlast_the_first_reading(void **state)
{
    static const char *const stored[] = {"ut1.started 1\nut1.summer 1\nut1.outdoor 1.5e33\nut1.flow 21\n",
                                         "ut1.started 1\nut1.summer 1\nut1.outdoor 45\nut1.flow 21\n",
                                         "ut1.started 1\nut1.outdoor -15\nut1.flow 20\nut1.return_cut 55\n"};
    for (size_t i = 0; i < COUNT(stored); i++) {
        struct fixture *fixture = fixture_create(
            MODULE HEATING "return_sensor = AD3\nreturn_max = 50\n[AD2]\ninitial = 50\n[AD3]\ninitial = 40\n");
        retained_import(fixture->state, fixture->plant, stored[i]);
        after_samples(fixture, -15, 1);
        assert_near(VALUE("o3"), 1, 0);
        assert_near(VALUE("TVP1"), 75, 0.01);
        fixture_free(fixture);
    }
}

static void the_estimate_outlives_a_restart_and_follows_the_season_across_a_long_stop(void **state)
{
    struct fixture *fixture = fixture_create(HEATING "[rs4b1]\noutdoor = AD1\nflow_points = 80 60 40 20\n");
    VALUE("AD1") = -15;
    VALUE("AD2") = 50;
    fixture_scan(fixture, 2);
    VALUE("AD1") = BAD;
    restart(fixture);
    fixture_scan(fixture, 60 * SCANS_A_MINUTE);
    assert_near(VALUE("TVP1"), 75, 1);
    assert_near(VALUE("TEKV1"), 80, 1);
    skip_days(fixture, JANUARY_TO_JULY_DAYS);
    restart(fixture);
    fixture_scan(fixture, 2);
    assert_near(VALUE("o3"), 0, 0);
    assert_near(VALUE("TEKV1"), 20, 0);
    fixture_free(fixture);
}

static void step_while_awaited(struct fixture *fixture)
{
    struct state *state = fixture->state;
    struct point_set awaited = {0};
    point_set_add(&awaited, POINT_AD);
    VALUE("AD1") = BAD;
    loops_step(&state->loops, &fixture->plant->loops,
               &(struct scan){.dictionary = &fixture->plant->dictionary,
                              .image = &state->image,
                              .events = &state->events,
                              .now = &state->now,
                              .awaited = &awaited,
                              .step_ms = SCAN_MS,
                              .step_s = 0.5,
                              .new_minute = true,
                              .outputs_live = true});
}

static void an_awaited_sensor_changes_and_seeds_nothing(void **state)
{
    struct fixture *fixture = fixture_create(
        HEATING
        "outdoor_fallback = 10\n[rs4b1]\noutdoor = AD1\nflow_points = 80 60 40 20\n"
        "[h1]\ninput = AD1\nabove = 40\non_when_bad = yes\n[h2]\ninput = AD1\nbelow = 0\nalarm = no\noutput = o8\n");
    VALUE("AD2") = 50;
    step_while_awaited(fixture);
    VALUE("AD1") = -15;
    fixture_scan(fixture, 1);
    step_while_awaited(fixture);
    assert_near(VALUE("TVP1"), 75, 1e-6);
    assert_near(VALUE("TEKV1"), 80, 0);
    assert_near(VALUE("h1"), 0, 0);
    assert_near(VALUE("o8"), 1, 0);
    fixture_free(fixture);
}

static void a_thermometer_that_only_an_alarm_reads_cannot_release_it_with_a_fault_code(void **state)
{
    struct fixture *fixture = fixture_create(MODULE "unit = °C\n[h1]\ninput = AD1\nabove = 300\noutput = o1\n");
    assert_near(after_samples(fixture, 1200, 3), 1200, 0);
    assert_bad(after_samples(fixture, -3276.8, 3));
    assert_near(VALUE("o1"), 1, 0);
    assert_bad(after_samples(fixture, 3276.7, 3));
    fixture_free(fixture);
}

static void hot_water_that_is_turned_down_does_not_open_for_less_than_absolute_zero(void **state)
{
    struct fixture *fixture = fixture_create(MODULE WATER "setpoint = 10\n");
    assert_near(after_samples(fixture, 5000, 3), 5000, 0);
    assert_bad(after_samples(fixture, -3276.8, 3));
    assert_near(VALUE("DA1"), 0, 0);
    fixture_free(fixture);
}

static void a_broken_dial_sets_nothing_back(void **state)
{
    struct fixture *fixture = fixture_create(HEATING "setback = AD3\n");
    VALUE("AD1") = -15;
    VALUE("AD3") = 3276.7;
    fixture_scan(fixture, 2);
    assert_near(VALUE("TVP1"), 75, 1e-6);
    fixture_free(fixture);
}

RUN_TESTS(TEST(a_broken_dial_sets_nothing_back),
          TEST(a_thermometer_that_only_an_alarm_reads_cannot_release_it_with_a_fault_code),
          TEST(hot_water_that_is_turned_down_does_not_open_for_less_than_absolute_zero),
          TEST(a_module_s_fault_codes_are_bad_and_a_point_s_own_limit_overrides_its_side),
          TEST(a_converter_at_its_end_is_bad_although_its_role_would_allow_the_value),
          TEST(an_absurd_sample_stays_out_of_the_filter_of_a_point_with_no_role),
          TEST(a_wild_sample_of_a_pressure_leaves_no_trace_in_the_pid),
          TEST(a_masked_sensor_that_is_written_an_absurd_value_is_bad_until_the_next_write),
          TEST(a_poisoned_stored_value_does_not_outlast_the_first_reading),
          TEST(the_estimate_outlives_a_restart_and_follows_the_season_across_a_long_stop),
          TEST(an_awaited_sensor_changes_and_seeds_nothing))
