/* What the blocks of a boiler room do through a restart and a reload, and when a device falls silent. */
#include "regulator/reload.h"
#include "regulator/retained.h"
#include "tests/support/fixture.h"

enum { MINUTE = MINUTE_MS / SCAN_MS };

static const char plant[] = "[pumps1]\npumps = o1 o2\nchangeover = 10m\n"
                            "[collector1]\nsensor = AD1\ntank = AD2\npump = pumps1\n"
                            "[makeup1]\nsensor = AD3\nvalve = o3\n"
                            "[hours1]\noutput = o4\n"
                            "[solidfuel1]\nsensor = AD4\npump = o4\n"
                            "[buffer1]\ntop = AD5\nmin = 40\n";

static struct fixture *at_work(void)
{
    struct fixture *fixture = fixture_create(plant);
    VALUE("AD1") = 60;
    VALUE("AD2") = 40;
    VALUE("AD3") = 1;
    VALUE("AD4") = 70;
    VALUE("AD5") = 30;
    return fixture;
}

static struct fixture *restarted(struct fixture *before)
{
    struct fixture *after = at_work();
    char *retained = retained_export(before->state, before->plant);
    retained_import(after->state, after->plant, retained);
    free(retained);
    fixture_free(before);
    return after;
}

static struct fixture *reloaded(struct fixture *fixture)
{
    struct plant *next = fixture_plant(plant);
    state_reload(fixture->state, fixture->plant, next);
    plant_free(fixture->plant);
    fixture->plant = next;
    return fixture;
}

static void assert_goes_on(struct fixture *(*interrupt)(struct fixture *))
{
    struct fixture *fixture = at_work();
    fixture_scan(fixture, 6 * MINUTE);
    fixture = interrupt(fixture);
    VALUE("AD5") = 42; /* within the hysteresis */
    fixture_scan(fixture, 6 * MINUTE);
    assert_true(VALUE("o1") == 0 && VALUE("o2") == 1);
    assert_near(VALUE("PUMP_A_HOURS1"), 10.0 / 60, 0.001);
    assert_near(VALUE("COLLECTOR_HOURS1"), 0.2, 0.001);
    assert_near(VALUE("SOLID_HOURS1"), 0.2, 0.001);
    assert_near(VALUE("RUN_HOURS1"), 0.2, 0.001);
    assert_near(VALUE("RUN_STARTS1"), 1, 0);
    assert_near(VALUE("BUFFER_DEMAND1"), 47, 0);
    assert_near(VALUE("MAKEUP_MINUTES1"), 10, 0.02);
    fixture = interrupt(fixture);
    fixture_scan(fixture, MINUTE);
    assert_true(VALUE("MAKEUP_LEAK1") == 1 && VALUE("o3") == 0 && VALUE("o2") == 1);
    fixture_free(fixture);
}

static void hours_timers_and_a_leak_outlast_a_restart(void **state)
{
    assert_goes_on(restarted);
}

static void and_a_reload(void **state)
{
    assert_goes_on(reloaded);
}

static void fall_silent(struct fixture *fixture, const char *relay)
{
    fixture->state->image.delivery[fixture_point(fixture, relay)] =
        (struct delivery){.wired = true, .confirmed = true, .lost = true, .value = 1};
}

static void a_silent_device_earns_no_hours_and_its_valve_may_be_open(void **state)
{
    struct fixture *fixture = at_work();
    fixture_scan(fixture, 3 * MINUTE);
    fall_silent(fixture, "o1");
    fall_silent(fixture, "o3");
    fall_silent(fixture, "o4");
    fixture_scan(fixture, 1);
    assert_true(VALUE("o2") == 1 && VALUE("PUMP_A_FAULT1") == 1 && VALUE("o3") == 0 && VALUE("SOLID_ON1") == 0);
    fall_silent(fixture, "o2");
    fixture_scan(fixture, 8 * MINUTE);
    assert_near(VALUE("PUMP_A_HOURS1"), 0.05, 0.001);
    assert_near(VALUE("COLLECTOR_HOURS1"), 0.05, 0.001);
    assert_near(VALUE("RUN_HOURS1"), 0.05, 0.001);
    assert_true(VALUE("PUMPS_FAILED1") == 1 && VALUE("MAKEUP_LEAK1") == 1 && VALUE("o4") == 1);
    fixture_free(fixture);
}

RUN_TESTS(TEST(hours_timers_and_a_leak_outlast_a_restart), TEST(and_a_reload),
          TEST(a_silent_device_earns_no_hours_and_its_valve_may_be_open))
