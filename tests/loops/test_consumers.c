#include "tests/support/fixture.h"

enum { SCANS_A_MINUTE = MINUTE_MS / SCAN_MS };

#define FLOOR                                                                                                          \
    "[ut1]\noutdoor = AD1\nflow = AD2\nvalve = DA1\nscreed = 25 10m | 45 10m\nscreed_start = 2026-01-15 12:00\n"

static double aim_after(struct fixture *fixture, int minutes)
{
    VALUE("AD1") = 25;
    VALUE("AD2") = 25;
    fixture_scan(fixture, minutes * SCANS_A_MINUTE);
    return VALUE("UT_AIM1");
}

static void a_power_cut_lengthens_a_screed_programme_and_never_repeats_it(void **state)
{
    struct fixture *fixture = fixture_create(FLOOR);
    assert_near(aim_after(fixture, 6), 25, 0);
    fixture = fixture_restarted(fixture, FLOOR, DAY_MS);
    assert_near(aim_after(fixture, 3), 25, 0);
    assert_near(aim_after(fixture, 2), 45, 0);
    assert_near(aim_after(fixture, 10), 0, 0);
    fixture = fixture_restarted(fixture, FLOOR, -DAY_MS - 15 * MINUTE_MS);
    assert_near(aim_after(fixture, 1), 0, 0);
    fixture_free(fixture);
}

static void a_reload_keeps_a_screeds_place_unless_it_moves_the_start(void **state)
{
#define LOOP "[ut1]\noutdoor = AD1\nflow = AD2\nvalve = DA1\nscreed = 25 10m | 40 20m\n"
    struct fixture *fixture = fixture_create(FLOOR);
    assert_near(aim_after(fixture, 6), 25, 0);
    fixture_reload(fixture, LOOP "screed_start = 2026-01-15 12:00\n");
    assert_near(aim_after(fixture, 3), 25, 0);
    assert_near(aim_after(fixture, 15), 40, 0);
    fixture_reload(fixture, LOOP "screed_start = off\n");
    assert_near(aim_after(fixture, 1), 0, 0);
    fixture_reload(fixture, LOOP "screed_start = 2026-01-15 12:20\n");
    assert_near(aim_after(fixture, 9), 25, 0);
    assert_near(aim_after(fixture, 2), 40, 0);
    fixture_free(fixture);
}

static void a_charge_goes_on_after_a_power_cut(void **state)
{
    static const char tank[] = "[tuv1]\nsensor = AD4\npump = o3\npump_overrun = 0s\n";
    struct fixture *fixture = fixture_create(tank);
    VALUE("AD4") = 45;
    fixture_scan(fixture, 2);
    fixture = fixture_restarted(fixture, tank, MINUTE_MS);
    VALUE("AD4") = 53;
    fixture_scan(fixture, SCANS_A_MINUTE);
    assert_near(VALUE("o3"), 1, 0);
    fixture_free(fixture);
}

static void a_silent_pump_pauses_a_screed_and_ends_a_tanks_priority(void **state)
{
    struct fixture *fixture = fixture_create(FLOOR "pump = o1\n[tuv1]\nsensor = AD4\npump = o3\npriority = 1h\n");
    VALUE("AD4") = 45;
    assert_near(aim_after(fixture, 1), 25, 0);
    assert_near(VALUE("TUV_PRIORITY1"), 1, 0);
    fixture->state->image.delivery[fixture_point(fixture, "o1")].lost = true;
    fixture->state->image.delivery[fixture_point(fixture, "o3")].lost = true;
    assert_near(aim_after(fixture, 15), 25, 0);
    assert_near(VALUE("TUV_PRIORITY1"), 0, 0);
    assert_near(VALUE("TUV_STATE1"), 15, 0);
    fixture_free(fixture);
}

RUN_TESTS(TEST(a_power_cut_lengthens_a_screed_programme_and_never_repeats_it), TEST(a_charge_goes_on_after_a_power_cut),
          TEST(a_reload_keeps_a_screeds_place_unless_it_moves_the_start),
          TEST(a_silent_pump_pauses_a_screed_and_ends_a_tanks_priority))
