#include "regulator/plant/build.h"
#include "regulator/reload.h"
#include "regulator/retained.h"
#include "tests/support/fixture.h"

/* A loop that asks for exactly 60 °C while TUV_ON1 is on. */
#define CONSUMER(source) "[tuv1]\nsensor = AD1\nvalve = DA9\nsetpoint = 50\nsource = " source "\n"
#define BOILER CONSUMER("boiler1") "[boiler1]\nenable = o1\nsensor = AD2\n"

/* Lets time pass, and then checks a point. */
#define AFTER(seconds, name, expected)                                                                                 \
    do {                                                                                                               \
        fixture_scan(fixture, 2 * (seconds));                                                                          \
        assert_near(VALUE(name), expected, 0.01);                                                                      \
    } while (0)

static struct fixture *start(const char *text, double water)
{
    struct fixture *fixture = fixture_create(text);
    VALUE("AD1") = 30;
    VALUE("AD2") = water;
    return fixture;
}

static struct fixture *restart(struct fixture *old, const char *text, double water)
{
    struct fixture *fixture = start(text, water);
    char *kept = retained_export(old->state, old->plant);
    retained_import(fixture->state, fixture->plant, kept);
    VALUE("AD2") = water;
    free(kept);
    fixture_free(old);
    return fixture;
}

static void a_boiler_keeps_its_times_through_a_restart(void **state)
{
    static const char text[] = BOILER "pump = o2\nvalve = o3\n";
    struct fixture *fixture = start(text, 40);
    AFTER(110, "o1", 0);
    assert_true(VALUE("o2") && VALUE("o3") && VALUE("BOILER_AIM1") == 65);
    AFTER(20, "o1", 1);
    fixture = restart(fixture, text, 72);
    AFTER(280, "o1", 1);
    AFTER(20, "o1", 0);
    VALUE("AD2") = 40;
    AFTER(280, "o1", 0);
    AFTER(20, "o1", 1);
    VALUE("TUV_ON1") = 0;
    AFTER(300, "o1", 0);
    AFTER(280, "o2", 1);
    AFTER(20, "o2", 0);
    assert_near(VALUE("BOILER_HOURS1"), 10.0 / 60, 0.001);
    assert_near(VALUE("BOILER_STARTS1"), 2, 0);
    fixture_free(fixture);
}

static void max_a_fault_and_an_interlock_outrank_the_minimum_time(void **state)
{
    static const char *const causes[] = {"AD2", "i1", "i2"};
    for (size_t i = 0; i < COUNT(causes); i++) {
        struct fixture *fixture = start(BOILER "fault = i1\ninterlock = i2\npump = o2\n", 40);
        AFTER(5, "o1", 1);
        VALUE(causes[i]) = i ? 1 : 90;
        AFTER(1, "o1", 0);
        AFTER(60, "o2", 1);
        fixture_free(fixture);
    }
}

static void a_failure_to_start_is_latched_and_tried_again(void **state)
{
    struct fixture *fixture = start(BOILER "running = i1\n", 40);
    AFTER(290, "o1", 1);
    AFTER(20, "o1", 0);
    assert_true(VALUE("BOILER_NO_START1") && !VALUE("BOILER_READY1") && !VALUE("BOILER_HOURS1"));
    AFTER(3600, "o1", 1);
    assert_true(VALUE("BOILER_NO_START1"));
    fixture_free(fixture);
}

static void each_way_of_commanding_follows_the_flow(void **state)
{
    struct fixture *fixture = start(BOILER "stage2 = o2\n", 40);
    AFTER(170, "o2", 0);
    AFTER(20, "o2", 1);
    VALUE("AD2") = 68;
    AFTER(5, "o2", 0);
    assert_true(VALUE("o1"));
    fixture_free(fixture);
    fixture = start(BOILER "setpoint_output = DA1\nsetpoint_scale = 40 90\n", 70);
    AFTER(5, "DA1", 50);
    fixture_free(fixture);
    fixture = start(BOILER "modulation = DA1\n", 40);
    AFTER(5, "DA1", 100);
    VALUE("AD2") = 68;
    AFTER(5, "DA1", 20);
    VALUE("AD2") = BAD;
    AFTER(5, "DA1", 50);
    fixture_free(fixture);
}

static void a_cold_return_is_mixed_up(void **state)
{
    struct fixture *fixture =
        start(BOILER "return_sensor = AD3\nreturn_min = 50\nbypass_pump = o2\nreturn_valve = DA1\n", 50);
    VALUE("AD3") = 40;
    AFTER(5, "DA1", 10);
    assert_true(VALUE("o2"));
    VALUE("AD3") = 60;
    AFTER(5, "DA1", 100);
    assert_false(VALUE("o2"));
    fixture_free(fixture);
}

static void senseless_settings_are_refused_by_name(void **state)
{
    static const char *const cases[][2] = {
        {BOILER "modulation = o2\n", "expected a DA point"},
        {BOILER "modulation = DA1\nstage2 = o2\n", "two stages"},
        {BOILER "return_min = 50\n", "needs return_sensor"},
        {CONSUMER("boiler2"), "no section [boiler2]"},
        {CONSUMER("boiler1") "[boiler1]\nenable = o1\nmodulation = DA1\n", "needs a sensor"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct problems problems = {.file = "plant.ini"};
        struct error error;
        assert_null(plant_build(cases[i][0], &problems, NULL, NULL));
        problems_first(&problems, &error);
        assert_contains(error.text, cases[i][1]);
        problems_free(&problems);
    }
}

RUN_TESTS(TEST(senseless_settings_are_refused_by_name), TEST(a_boiler_keeps_its_times_through_a_restart),
          TEST(max_a_fault_and_an_interlock_outrank_the_minimum_time),
          TEST(a_failure_to_start_is_latched_and_tried_again), TEST(each_way_of_commanding_follows_the_flow),
          TEST(a_cold_return_is_mixed_up))
