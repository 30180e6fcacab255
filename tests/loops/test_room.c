#include "tests/support/fixture.h"

enum { MINUTE = 120, HOUR = 60 * MINUTE };

static struct fixture *zone(const char *keys, double room)
{
    char *text = allocate_text("[ut1]\noutdoor = AD1\nflow = AD2\nvalve = DA1\npump = o1\n%s", keys);
    struct fixture *fixture = fixture_create(text);
    free(text);
    VALUE("AD1") = 3;
    VALUE("AD2") = 50;
    VALUE("AD3") = VALUE("AD4") = VALUE("AD5") = room;
    fixture_scan(fixture, 1);
    return fixture;
}

static void several_sensors_give_one_room_and_a_bad_one_drops_out(void **state)
{
    static const struct {
        const char *keys;
        double all, without_coldest;
    } cases[] = {{"room_sensor = AD3 AD4 AD5\n", 21, 22},
                 {"room_sensor = AD3 AD4 AD5\nroom_method = median\n", 20, 22},
                 {"room_sensor = AD3 AD4 AD5\nroom_method = coldest\n", 19, 20}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct fixture *fixture = zone(cases[i].keys, BAD);
        assert_true(is_bad(VALUE("UT_INDOOR1")));
        VALUE("AD3") = 24;
        VALUE("AD4") = 19;
        VALUE("AD5") = 20;
        fixture_scan(fixture, 1);
        assert_near(VALUE("UT_INDOOR1"), cases[i].all, 1e-9);
        VALUE("AD4") = BAD;
        fixture_scan(fixture, 1);
        assert_near(VALUE("UT_INDOOR1"), cases[i].without_coldest, 1e-9);
        fixture_free(fixture);
    }
}

static void an_open_window_and_a_sunbeam_are_ridden_out(void **state)
{
    for (int side = -1; side <= 1; side += 2) {
        struct fixture *fixture = zone("room_sensor = AD3\n", 21);
        const double flow = VALUE("TVP1");
        for (int scan = 0; scan < 2 * HOUR; scan++) {
            const bool disturbed = scan < 20 * MINUTE;
            VALUE("AD3") = lag_toward(VALUE("AD3"), 21 + 4 * side * disturbed, 0.5, disturbed ? 180 : 600);
            fixture_scan(fixture, 1);
            assert_near(VALUE("TVP1"), flow, 3);
            assert_near(VALUE("o1"), 1, 0);
        }
        fixture_free(fixture);
    }
}

/* By the radiator law, a room of 21 ± 10 °C at 3 °C outdoors takes a flow of 65.2 or 37.3 °C. */
static void a_room_that_stays_far_off_is_believed_within_the_limit(void **state)
{
    struct fixture *fixture = zone("room_sensor = AD3\nroom_stop = off\n", 21);
    VALUE("AD3") = 12;
    fixture_scan(fixture, 2 * HOUR);
    assert_near(VALUE("TVP1"), 65.2, 0.5);
    VALUE("AD3") = 30;
    fixture_scan(fixture, 3 * HOUR);
    assert_near(VALUE("TVP1"), 37.3, 0.5);
    fixture_free(fixture);
}

static void a_warm_room_stops_the_pump_but_not_the_frost_protection(void **state)
{
    struct fixture *fixture = zone("room_sensor = AD3\n", 27);
    fixture_scan(fixture, 6 * MINUTE);
    assert_near(VALUE("o1") + VALUE("DA1") + VALUE("UT_DEMAND1"), 0, 0);
    VALUE("AD2") = 5;
    fixture_scan(fixture, 2);
    assert_near(VALUE("o1"), 1, 0);
    VALUE("AD2") = 30;
    fixture_scan(fixture, HOUR);
    assert_near(VALUE("o1"), 0, 0);
    VALUE("AD3") = 21.2;
    fixture_scan(fixture, 15 * MINUTE);
    assert_near(VALUE("o1"), 1, 0);
    fixture_free(fixture);
}

static void a_lost_room_sensor_does_not_keep_the_pump_stopped(void **state)
{
    struct fixture *fixture = zone("room_sensor = AD3\n", 27);
    fixture_scan(fixture, 6 * MINUTE);
    VALUE("AD3") = BAD;
    fixture_scan(fixture, 1);
    assert_near(VALUE("o1"), 1, 0);
    fixture_free(fixture);
}

static void a_curve_that_asks_for_nothing_stops_the_pump_unless_min_does(void **state)
{
    for (int has_min = 0; has_min <= 1; has_min++) {
        struct fixture *fixture =
            zone(has_min ? "room = 10\noutdoor_lag = 0s\nmin = 35\n" : "room = 10\noutdoor_lag = 0s\n", 0);
        VALUE("AD1") = 12;
        fixture_scan(fixture, 25 * MINUTE);
        assert_near(VALUE("o1"), has_min, 0);
        VALUE("AD1") = 8;
        fixture_scan(fixture, 1);
        assert_near(VALUE("o1"), 1, 0);
        fixture_free(fixture);
    }
}

/* Returns the minutes by which the setback of 16:00 began early. The room cools at a steady rate in a setback. */
static double evening(struct fixture *fixture, double kelvins_an_hour, int report_scans, double *coldest)
{
    double early = 0, room = 21;
    *coldest = room;
    for (int scan = 0; scan < 5 * HOUR; scan++) {
        if (scan % report_scans == 0)
            VALUE("AD3") = room;
        fixture_scan(fixture, 1);
        room -= VALUE("UTL_JE1") * kelvins_an_hour / HOUR;
        early += VALUE("UTL_JE1") && !VALUE("U1") ? 1.0 / MINUTE : 0;
        *coldest = VALUE("U1") ? *coldest : room;
    }
    /* On to the next noon, with the room warm again. */
    moment_advance(&fixture->state->now, 0, fixture->state->now.wall_ms + (int64_t)19 * HOUR_MS);
    VALUE("AD3") = BAD;
    fixture_scan(fixture, 1);
    return early;
}

static void optimum_stop_learns_and_never_costs_half_a_kelvin(void **state)
{
    struct fixture *fixture = zone("room_sensor = AD3\nsetback = U1\n[U1]\nperiods = 16:00-06:00\nvalue = 4\n", 21);
    double coldest;
    assert_near(evening(fixture, 0.3, 1, &coldest), 0, 0);
    assert_between(evening(fixture, 0.3, 1, &coldest), 15, 100);
    assert_between(coldest, 20.5, 21);
    assert_between(evening(fixture, 2.5, 1, &coldest), 1, 15);
    assert_between(coldest, 20.5, 21);
    fixture_free(fixture);
}

static void optimum_stop_does_not_trust_a_sensor_that_is_seldom_heard(void **state)
{
    struct fixture *fixture = zone("room_sensor = AD3\nsetback = U1\n[U1]\nperiods = 16:00-06:00\nvalue = 4\n", 21);
    for (int day = 0; day < 2; day++) {
        double coldest;
        evening(fixture, day ? 1.8 : 0.6, 58 * MINUTE, &coldest);
        assert_between(coldest, 20.5, 21);
    }
    fixture_free(fixture);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(several_sensors_give_one_room_and_a_bad_one_drops_out),
        cmocka_unit_test(an_open_window_and_a_sunbeam_are_ridden_out),
        cmocka_unit_test(a_room_that_stays_far_off_is_believed_within_the_limit),
        cmocka_unit_test(a_warm_room_stops_the_pump_but_not_the_frost_protection),
        cmocka_unit_test(a_lost_room_sensor_does_not_keep_the_pump_stopped),
        cmocka_unit_test(a_curve_that_asks_for_nothing_stops_the_pump_unless_min_does),
        cmocka_unit_test(optimum_stop_learns_and_never_costs_half_a_kelvin),
        cmocka_unit_test(optimum_stop_does_not_trust_a_sensor_that_is_seldom_heard),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
