#include "regulator/commands.h"
#include "regulator/plant/build.h"
#include "regulator/reload.h"
#include "regulator/retained.h"
#include "regulator/take_up.h"
#include "tests/support/fixture.h"

/* A loop that asks for exactly 60 °C while TUV_ON1 is on. */
#define CONSUMER(source) "[tuv1]\nsensor = AD1\nvalve = DA9\nsetpoint = 50\nsource = " source "\n"
#define BOILER CONSUMER("boiler1") "[boiler1]\nenable = o1\nsensor = AD2\n"
#define HEAT_PUMP                                                                                                      \
    CONSUMER("heatpump1")                                                                                              \
    "source_boost = 0\n[heatpump1]\nenable = o1\nsensor = AD2\noutdoor = AD3\nbackup = o2\npump = o3\nfault = i1\n"    \
    "block = i2\nraise = i3\nforce = i4\n"
#define CASCADE(order)                                                                                                 \
    CONSUMER("cascade1")                                                                                               \
    "[boiler1]\nenable = o1\nmodulation = DA1\nfault = i1\n[boiler2]\nenable = o2\nmodulation = DA2\nfault = i2\n"     \
    "[boiler3]\nenable = o3\nmodulation = DA3\nfault = i3\n"                                                           \
    "[cascade1]\nsensor = AD2\ninterlock = i9\nsources = " order "\n"
#define CIRCLE(member, consumer)                                                                                       \
    "[cascade1]\nsensor = AD1\nsources = " member "\n[" member "]\ntop = AD2\nsource = " consumer "\n[" consumer       \
    "]\ntop = AD3\nsource = cascade1\n"
#define THREE CASCADE("boiler1 boiler2 boiler3")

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

static void switch_by_hand(struct fixture *fixture, const char *name, double value, int seconds)
{
    fixture->state->image.hand[fixture_point(fixture, name)] = (struct hand){(int64_t)seconds * SECOND_MS, value, 0};
    fixture->state->hands++;
}

static void a_boiler_keeps_its_times_through_a_restart(void **state)
{
    static const char text[] = BOILER "pump = o2\n";
    struct fixture *fixture = start(text, 40);
    AFTER(10, "o1", 1);
    assert_true(VALUE("o2") && VALUE("BOILER_AIM1") == 65);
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

static void a_cascade_stages_up_and_down(void **state)
{
    struct fixture *fixture = start(THREE, 40);
    AFTER(60, "CASCADE_STAGES1", 1);
    AFTER(420, "CASCADE_STAGES1", 3);
    assert_near(VALUE("DA3"), 100, 0);
    VALUE("AD2") = 77;
    AFTER(60, "DA3", 20);
    AFTER(280, "CASCADE_STAGES1", 2);
    AFTER(360, "CASCADE_STAGES1", 1);
    AFTER(30, "CASCADE_STAGES1", 0);
    fixture_free(fixture);
}

static void a_faulty_or_silent_member_is_replaced_and_a_backup_comes_last(void **state)
{
    struct fixture *fixture = start(THREE "backup = boiler1\n", 55);
    AFTER(5, "o2", 1);
    VALUE("i2") = 1;
    AFTER(2, "o3", 1);
    fixture->state->image.delivery[fixture_point(fixture, "o3")] = (struct delivery){.wired = true, .lost = true};
    AFTER(2, "o1", 1);
    assert_true(!VALUE("o2") && !VALUE("o3"));
    VALUE("i1") = 1;
    AFTER(70, "CASCADE_NO_SOURCE1", 1);
    fixture_free(fixture);
}

static void the_lead_changes_by_hours_and_outlives_a_restart_and_a_reload(void **state)
{
    static const char text[] = THREE "rotation = 1h\n";
    struct fixture *fixture = start(text, 55);
    AFTER(5, "o1", 1);
    VALUE("AD2") = 64;
    AFTER(3700, "o2", 1);
    fixture = restart(fixture, text, 64);
    AFTER(400, "o2", 1);
    struct plant *next = fixture_plant(CASCADE("boiler2 boiler3 boiler1"));
    state_reload(fixture->state, fixture->plant, next);
    plant_free(fixture->plant);
    fixture->plant = next;
    AFTER(400, "o2", 1);
    assert_true(!VALUE("o1") && !VALUE("o3") && VALUE("BOILER_STARTS2") == 1);
    fixture_free(fixture);
}

static void a_lost_header_sensor_heats_and_an_interlock_stops_at_once(void **state)
{
    struct fixture *fixture = start(THREE, BAD);
    AFTER(5, "DA3", 50);
    VALUE("i9") = 1;
    fixture_scan(fixture, 1);
    assert_true(!VALUE("o1") && !VALUE("o2") && !VALUE("o3"));
    fixture_free(fixture);
}

static void the_heater_helps_late_and_stands_in_at_once(void **state)
{
    struct fixture *fixture = start(HEAT_PUMP, 35);
    VALUE("AD3") = 5;
    AFTER(1900, "o2", 0);
    VALUE("AD3") = -5;
    AFTER(1, "o2", 1);
    VALUE("AD2") = 53;
    AFTER(1, "o2", 0);
    VALUE("AD2") = 35;
    AFTER(1700, "o2", 0);
    VALUE("AD3") = -21;
    AFTER(1, "o2", 1);
    assert_true(!VALUE("o1") && VALUE("o3"));
    VALUE("i2") = 1;
    AFTER(1, "o2", 0);
    VALUE("AD3") = 5;
    AFTER(3 * 3600, "o1", 0);
    fixture_free(fixture);
}

static void sg_ready_holds_each_state_and_ends_a_long_block(void **state)
{
    struct fixture *fixture = start(HEAT_PUMP "sg_ready = o5 o6\n", 50);
    VALUE("i3") = 1;
    AFTER(5, "HEATPUMP_AIM1", 57);
    assert_true(!VALUE("o5") && VALUE("o6"));
    VALUE("i4") = 1;
    AFTER(580, "o5", 0);
    AFTER(20, "o5", 1);
    assert_true(VALUE("o6"));
    VALUE("i2") = 1;
    AFTER(1, "o1", 0);
    assert_true(VALUE("o5") && !VALUE("o6"));
    AFTER(7190, "o5", 1);
    AFTER(20, "o5", 0);
    fixture_free(fixture);
}

static void a_burner_that_a_halt_has_stopped_keeps_its_pause(void **state)
{
    struct fixture *fixture = start(BOILER, 40);
    AFTER(5, "o1", 1);
    command_mode(fixture->state, fixture->plant, MODE_HALT, "");
    command_mode(fixture->state, fixture->plant, MODE_RUN, "");
    AFTER(295, "o1", 0);
    AFTER(10, "o1", 1);
    fixture_free(fixture);
}

static void a_burner_behind_a_silent_device_keeps_its_pump_and_then_pauses(void **state)
{
    struct fixture *fixture = start(BOILER "pump = o2\n", 40);
    struct delivery *relay = &fixture->state->image.delivery[POINT_O];
    *relay = (struct delivery){.wired = true, .confirmed = true, .value = 1};
    AFTER(5, "o1", 1);
    relay->lost = true;
    AFTER(3600, "o2", 1);
    relay->lost = false;
    AFTER(1, "BOILER_STARTS1", 1);
    assert_near(VALUE("BOILER_HOURS1"), 0, 0.01);
    *relay = (struct delivery){.wired = true, .confirmed = true};
    AFTER(295, "o1", 0);
    AFTER(10, "o1", 1);
    fixture_free(fixture);
}

static void hours_and_starts_that_are_read_late_add_up(void **state)
{
    struct fixture *fixture = start(BOILER, 40);
    AFTER(1800, "o1", 1);
    take_up(fixture->state, fixture->plant, "", "boiler1.hours 1000\nboiler1.starts 70\n", false);
    AFTER(1, "BOILER_HOURS1", 1000.5);
    assert_near(VALUE("BOILER_STARTS1"), 71, 0);
    fixture_free(fixture);
}

static void the_valve_opens_before_every_start(void **state)
{
    static const char text[] = BOILER "pump = o2\nvalve = o3\nmin_off = 0s\n";
    struct fixture *fixture = start(text, 40);
    AFTER(110, "o1", 0);
    assert_true(VALUE("o2") && VALUE("o3"));
    AFTER(20, "o1", 1);
    fixture = restart(fixture, text, 40);
    AFTER(110, "o1", 0);
    AFTER(20, "o1", 1);
    struct delivery *valve = &fixture->state->image.delivery[fixture_point(fixture, "o3")];
    *valve = (struct delivery){.wired = true, .lost = true};
    AFTER(60, "o1", 0);
    *valve = (struct delivery){0};
    AFTER(110, "o1", 0);
    AFTER(20, "o1", 1);
    fixture_free(fixture);
}

static void nothing_heats_water_that_a_hand_has_stopped(void **state)
{
    static const char *const outputs[] = {"o3", "o4"};
    for (size_t i = 0; i < COUNT(outputs); i++) {
        struct fixture *fixture = start(HEAT_PUMP "valve = o4\n", 30);
        VALUE("AD3") = -5;
        AFTER(2000, "o2", 1);
        switch_by_hand(fixture, outputs[i], 0, 600);
        AFTER(1, "o1", 0);
        AFTER(500, "o2", 0);
        AFTER(300, "o1", 1);
        fixture_free(fixture);
    }
}

static void a_member_that_is_off_by_hand_is_replaced(void **state)
{
    struct fixture *fixture = start(THREE, 55);
    AFTER(5, "o1", 1);
    switch_by_hand(fixture, "o1", 0, 600);
    AFTER(2, "o2", 1);
    fixture_free(fixture);
}

static void a_burner_fired_by_hand_has_its_return_protected(void **state)
{
    struct fixture *fixture = start(BOILER "return_sensor = AD3\nreturn_min = 50\nbypass_pump = o2\non = no\n", 40);
    VALUE("AD3") = 30;
    switch_by_hand(fixture, "o1", 1, 600);
    AFTER(2, "o2", 1);
    fixture_free(fixture);
}

static void a_dark_burner_has_failed_only_if_its_water_is_cold(void **state)
{
    struct fixture *fixture = start(BOILER "setpoint_output = DA1\nrunning = i1\n", 62);
    AFTER(1800, "BOILER_NO_START1", 0);
    VALUE("i1") = 1;
    VALUE("AD2") = 40;
    AFTER(60, "o1", 1);
    VALUE("i1") = 0;
    AFTER(1100, "BOILER_NO_START1", 0);
    AFTER(200, "BOILER_NO_START1", 1);
    fixture_free(fixture);
    fixture = start(CONSUMER("cascade1") "[cascade1]\nsensor = AD2\nsources = boiler1\n"
                                         "[boiler1]\nenable = o1\nsetpoint_output = DA1\nrunning = i1\n",
                    55);
    AFTER(5, "o1", 1);
    VALUE("AD2") = 66;
    AFTER(1800, "BOILER_NO_START1", 0);
    fixture_free(fixture);
}

static void degree_minutes_start_and_stop_a_compressor(void **state)
{
    static const char text[] = HEAT_PUMP "degree_minutes = 100\n";
    struct fixture *fixture = start(text, 47); /* 5 K short, so 20 minutes */
    AFTER(600, "o1", 0);
    fixture = restart(fixture, text, 47);
    AFTER(590, "o1", 0);
    AFTER(15, "o1", 1);
    VALUE("AD2") = 57;
    AFTER(1190, "o1", 1);
    AFTER(30, "o1", 0);
    fixture_free(fixture);
}

static void senseless_settings_are_refused_by_name(void **state)
{
    static const char *const cases[][2] = {
        {BOILER "modulation = o2\n", "expected a DA point"},
        {BOILER "modulation = DA1\nstage2 = o2\n", "two stages"},
        {BOILER "return_min = 50\n", "needs return_sensor"},
        {"[buffer1]\ntop = AD1\nsource = buffer1\n", "would ask itself"},
        {"[cascade1]\nsensor = AD1\nsources = cascade1\n", "would ask itself"},
        {CIRCLE("buffer1", "buffer2"), "would ask itself"},
        {CIRCLE("buffer2", "buffer1"), "would ask itself"},
        {BOILER "setpoint_output = DA1\ndegree_minutes = 60\n", "no cascade or setpoint_output"},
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

RUN_TESTS(TEST(the_valve_opens_before_every_start), TEST(nothing_heats_water_that_a_hand_has_stopped),
          TEST(a_member_that_is_off_by_hand_is_replaced), TEST(a_burner_fired_by_hand_has_its_return_protected),
          TEST(a_dark_burner_has_failed_only_if_its_water_is_cold),
          TEST(a_burner_that_a_halt_has_stopped_keeps_its_pause),
          TEST(a_burner_behind_a_silent_device_keeps_its_pump_and_then_pauses),
          TEST(hours_and_starts_that_are_read_late_add_up), TEST(senseless_settings_are_refused_by_name),
          TEST(degree_minutes_start_and_stop_a_compressor), TEST(a_boiler_keeps_its_times_through_a_restart),
          TEST(max_a_fault_and_an_interlock_outrank_the_minimum_time),
          TEST(a_failure_to_start_is_latched_and_tried_again), TEST(each_way_of_commanding_follows_the_flow),
          TEST(a_cold_return_is_mixed_up), TEST(a_cascade_stages_up_and_down),
          TEST(a_faulty_or_silent_member_is_replaced_and_a_backup_comes_last),
          TEST(the_lead_changes_by_hours_and_outlives_a_restart_and_a_reload),
          TEST(a_lost_header_sensor_heats_and_an_interlock_stops_at_once),
          TEST(the_heater_helps_late_and_stands_in_at_once), TEST(sg_ready_holds_each_state_and_ends_a_long_block))
