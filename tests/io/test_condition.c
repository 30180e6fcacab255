#include "regulator/commands.h"
#include "tests/support/fixture.h"

#define BOARD "[device base]\ndriver = sbps-02\nlink = emulated\n"
#define IN_STEPS "[AD1]\nlow = 0\nhigh = 4095\n"

static double after_sample(struct fixture *fixture, const char *name, double sample)
{
    fixture_sample(fixture, name, sample);
    fixture_scan(fixture, 1);
    return VALUE(name);
}

static void the_filter_is_three_parts_old_and_one_new(void **state)
{
    struct fixture *fixture = fixture_create(BOARD IN_STEPS);
    assert_near(after_sample(fixture, "AD1", 1000), 1000, 1e-9);
    assert_near(after_sample(fixture, "AD1", 2000), 1250, 1e-9);
    assert_near(after_sample(fixture, "AD1", 2000), 1437.5, 1e-9);
    fixture_free(fixture);
}

static void the_step_limit_holds_both_ways_but_not_on_a_pcio(void **state)
{
    struct fixture *fixture = fixture_create(
        BOARD IN_STEPS "filter = 0\nmax_step = 10\n[AD9]\nlow = 0\nhigh = 4095\nfilter = 0\nmax_step = 10\n"
                       "[device x]\ndriver = pcio-01\nlink = emulated\naddress = 1\nfirst_analog = AD9\n");
    after_sample(fixture, "AD1", 1000);
    assert_near(after_sample(fixture, "AD1", 3000), 1010, 1e-9);
    assert_near(after_sample(fixture, "AD1", 5), 1000, 1e-9);
    after_sample(fixture, "AD9", 1000);
    assert_near(after_sample(fixture, "AD9", 3000), 3000, 1e-9);
    fixture_free(fixture);
}

static void steps_map_to_the_range_and_are_corrected(void **state)
{
    struct fixture *fixture = fixture_create(BOARD "[AD1]\nlow = -50\nhigh = 50\ncorrection = -0,5\n");
    assert_near(after_sample(fixture, "AD1", 819), -30.5, 1e-9);
    fixture_free(fixture);
}

static void one_wild_sample_is_ignored_and_three_make_the_point_bad(void **state)
{
    struct fixture *fixture = fixture_create(BOARD IN_STEPS "max = 3000\n");
    after_sample(fixture, "AD1", 1000);
    assert_near(after_sample(fixture, "AD1", 3500), 1000, 1e-9);
    assert_near(after_sample(fixture, "AD1", 3500), 1000, 1e-9);
    assert_bad(after_sample(fixture, "AD1", 3500));
    assert_near(after_sample(fixture, "AD1", 200), 200, 1e-9);
    fixture_free(fixture);
}

static void a_silent_device_makes_its_points_bad(void **state)
{
    struct fixture *fixture = fixture_create(BOARD IN_STEPS);
    fixture_sample(fixture, "i1", 1);
    after_sample(fixture, "AD1", 1000);
    fixture_scan(fixture, 6);
    assert_near(VALUE("AD1"), 1000, 1e-9);
    fixture_scan(fixture, 3);
    assert_bad(VALUE("AD1"));
    assert_bad(VALUE("i1"));
    fixture_free(fixture);
}

static void edges_within_one_scan_are_counted_after_inversion_and_wrap_at_16_bits(void **state)
{
    struct fixture *fixture = fixture_create(BOARD "[i2]\ninvert = yes\n[B_CTC1]\ninitial = 65535\n");
    for (int level = 0; level < 4; level++) {
        fixture_sample(fixture, "i1", level % 2);
        fixture_sample(fixture, "i2", level % 2);
    }
    fixture_scan(fixture, 1);
    assert_near(VALUE("B_CTC1"), 1, 0);
    assert_near(VALUE("B_CTC2"), 1, 0);
    assert_near(VALUE("i1"), 1, 0);
    assert_near(VALUE("i2"), 0, 0);
    fixture_free(fixture);
}

static void a_counter_sums_through_a_wrap_and_can_be_cleared(void **state)
{
    struct fixture *fixture = fixture_create(BOARD "[c1]\nto = AD20\nweight = 2.5\n");
    struct error error;
    assert_near(after_sample(fixture, "c1", 250), 0, 0);
    assert_near(after_sample(fixture, "c1", 4), 10, 0);
    assert_near(VALUE("AD20"), 25, 0);
    fixture_scan(fixture, 20);
    assert_bad(VALUE("c1"));
    assert_near(after_sample(fixture, "c1", 1), 10, 0);
    assert_true(command_write(fixture->state, fixture->plant, POINT_C, 0, "test", &error));
    assert_near(after_sample(fixture, "c1", 3), 2, 0);
    fixture_free(fixture);
}

static void a_clearing_period_publishes_the_last_whole_period(void **state)
{
    struct fixture *fixture = fixture_create(BOARD "[c1]\nclear = 10s\n");
    for (int scan = 1; scan <= 45; scan++)
        assert_near(after_sample(fixture, "c1", scan * 30 % 256), scan < 20 ? 0 : scan < 40 ? 19 * 30 : 20 * 30, 0);
    fixture_free(fixture);
}

static void outputs_are_masked_and_inverted_and_safe_in_halt(void **state)
{
    struct fixture *fixture = fixture_create(BOARD "[o1]\ninvert = yes\n[o2]\nmasked = yes\n[o3]\nsafe = 1\n");
    const double *relays = &fixture->field.output[POINT_O];
    VALUE("o1") = VALUE("o2") = 1;
    fixture_scan(fixture, 1);
    assert_true(relays[0] == 0 && relays[1] == 0 && relays[2] == 0 && VALUE("o2") == 1);
    command_mode(fixture->state, fixture->plant, MODE_HALT, "test");
    fixture_scan(fixture, 1);
    assert_true(relays[0] == 1 && relays[1] == 0 && relays[2] == 1);
    fixture_free(fixture);
}

RUN_TESTS(TEST(the_filter_is_three_parts_old_and_one_new), TEST(the_step_limit_holds_both_ways_but_not_on_a_pcio),
          TEST(steps_map_to_the_range_and_are_corrected), TEST(one_wild_sample_is_ignored_and_three_make_the_point_bad),
          TEST(a_silent_device_makes_its_points_bad),
          TEST(edges_within_one_scan_are_counted_after_inversion_and_wrap_at_16_bits),
          TEST(a_counter_sums_through_a_wrap_and_can_be_cleared),
          TEST(a_clearing_period_publishes_the_last_whole_period),
          TEST(outputs_are_masked_and_inverted_and_safe_in_halt))
