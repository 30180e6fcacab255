#include "regulator/plant/build.h"
#include "tests/support/fixture.h"

/* The header is AD2, and its aim 64 °C while TUV_ON1 is on. */
#define CASCADE(sources)                                                                                               \
    "[tuv1]\nsensor = AD1\nvalve = DA9\nsetpoint = 50\nsource = cascade1\n[cascade1]\nsensor = AD2\nsources "          \
    "= " sources "\n"
#define PAIR CASCADE("boiler1 boiler2")
#define BOILERS(keys1, keys2) "[boiler1]\nenable = o1\n" keys1 "\n[boiler2]\nenable = o2\n" keys2 "\n"
#define MODULATING BOILERS("modulation = DA1", "modulation = DA2")

static void pass(struct fixture *fixture, int seconds)
{
    fixture_scan(fixture, seconds * SECOND_MS / SCAN_MS);
}

static struct fixture *start_first_member(const char *text)
{
    struct fixture *fixture = fixture_create(text);
    VALUE("AD1") = 30;
    VALUE("AD2") = 55;
    pass(fixture, 5);
    assert_true(VALUE("o1") && !VALUE("o2"));
    return fixture;
}

static void interrupt_demand(struct fixture *fixture, int seconds)
{
    VALUE("TUV_ON1") = 0;
    pass(fixture, seconds);
    VALUE("TUV_ON1") = 1;
    pass(fixture, 5);
}

static void a_demand_that_flickers_keeps_its_member(void **state)
{
    struct fixture *fixture = start_first_member(PAIR MODULATING);
    for (int i = 0; i < 10; i++)
        interrupt_demand(fixture, 5);
    assert_true(VALUE("BOILER_STARTS1") == 1 && VALUE("BOILER_STARTS2") == 0);
    fixture_free(fixture);
}

static void a_member_within_min_off_is_passed_over(void **state)
{
    struct fixture *fixture = start_first_member(PAIR BOILERS("min_off = 0s", "min_on = 0s\nmin_off = 1h"));
    interrupt_demand(fixture, 400);
    assert_true(VALUE("o2"));
    interrupt_demand(fixture, 5);
    assert_true(VALUE("o1"));
    fixture_free(fixture);
}

static void a_short_gap_in_the_header_sensor_starts_nothing(void **state)
{
    struct fixture *fixture = start_first_member(PAIR MODULATING);
    VALUE("AD2") = BAD;
    pass(fixture, 25);
    assert_true(VALUE("o1") && !VALUE("o2"));
    pass(fixture, 10);
    assert_true(VALUE("o1") && VALUE("o2"));
    fixture_free(fixture);
}

static void a_boiler_takes_over_where_the_header_is_too_hot_for_a_heat_pump(void **state)
{
    struct fixture *fixture = start_first_member(
        CASCADE("heatpump1 boiler2") "backup = boiler2\n[heatpump1]\nenable = o1\nmax = 56\n[boiler2]\nenable = o2\n");
    VALUE("AD2") = 57;
    pass(fixture, 5);
    assert_true(!VALUE("o1") && VALUE("o2"));
    fixture_free(fixture);
}

static void a_small_member_does_not_relieve_a_large_one(void **state)
{
    struct fixture *fixture = start_first_member(
        PAIR "rotation = 1h\n" BOILERS("modulation = DA1\npower = 200", "modulation = DA2\npower = 20"));
    VALUE("AD2") = 63;
    pass(fixture, 3700);
    assert_true(VALUE("o1") && VALUE("o2") && VALUE("BOILER_STARTS1") == 1);
    fixture_free(fixture);
}

/* 1500 l of water under a steady load, heated by 100 kW burners that lag by 90 s. One that is commanded by setpoint
 * gives full power at 2 K short. Returns the starts. */
static double run_header(const char *text, double load_kw, int hours)
{
    struct fixture *fixture = start_first_member(text);
    double *header = &VALUE("AD2"), heat_kw = 0;
    const double *first = &VALUE("o1"), *second = &VALUE("o2"), *setpoint = &VALUE("DA1");
    for (int elapsed_s = 0; elapsed_s < hours * 3600; elapsed_s += 5) {
        const double share = *setpoint > 0 ? clamp((*setpoint - *header) / 2, 0, 1) : 1;
        heat_kw += (100 * share * (*first + *second) - heat_kw) * 5 / 90;
        *header += (heat_kw - load_kw) * 5 / (1500 * 4.19);
        pass(fixture, 5);
    }
    const double starts = VALUE("BOILER_STARTS1") + VALUE("BOILER_STARTS2");
    fixture_free(fixture);
    return starts;
}

/* With one burner left on, the header falls by 3 K an hour, so the other rests for over 3 hours. */
static void one_stage_too_many_stops_one_burner_only(void **state)
{
    assert_in_range(run_header(PAIR BOILERS("", ""), 105, 4), 2, 3);
}

/* The trials come after 1, 2 and 4 hours. */
static void a_trial_that_fails_is_made_less_often(void **state)
{
    assert_in_range(
        run_header(PAIR "rotation = off\n" BOILERS("setpoint_output = DA1", "setpoint_output = DA2"), 140, 7), 3, 4);
}

static void a_header_that_may_be_too_cold_for_a_return_is_warned_of(void **state)
{
    struct problems problems = {.file = "plant.ini"};
    struct plant *plant =
        plant_build(PAIR BOILERS("return_sensor = AD3\nreturn_min = 55\nbypass_pump = o3", ""), &problems, NULL, NULL);
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    problems_print(&problems, out);
    fclose(out);
    assert_contains(text, "raise its min");
    free(text);
    problems_free(&problems);
    plant_free(plant);
}

RUN_TESTS(TEST(a_demand_that_flickers_keeps_its_member), TEST(a_member_within_min_off_is_passed_over),
          TEST(a_short_gap_in_the_header_sensor_starts_nothing),
          TEST(a_boiler_takes_over_where_the_header_is_too_hot_for_a_heat_pump),
          TEST(a_small_member_does_not_relieve_a_large_one), TEST(one_stage_too_many_stops_one_burner_only),
          TEST(a_trial_that_fails_is_made_less_often), TEST(a_header_that_may_be_too_cold_for_a_return_is_warned_of))
