/* A real valve behind relays whose modules go silent. The tests assert where that valve is. */
#include "core/random.h"
#include "regulator/commands.h"
#include "regulator/retained.h"
#include "regulator/safe_outputs.h"
#include "tests/support/fixture.h"

#define MODULE(name, unit) "[device " name "]\ndriver = modbus\nlink = tcp://127.0.0.1:1\nunit = " unit "\n"
#define ON(point, device, address) "[" point "]\ndevice = " device "\naddress = " address "\n"
#define WIRING(second)                                                                                                 \
    MODULE("a", "1") MODULE("b", "2") ON("o1", "a", "coil 0") ON("o3", "b", "coil 2") ON("o2", second, "coil 1")
#define WATER "[tuv1]\nsensor = AD1\nvalve = o1 o2\npump = o3\ntravel = 60s\ninterlock = i1\n"
#define HEATING "[ut1]\noutdoor = AD2\nflow = AD1\nvalve = o1 o2\npump = o3\ntravel = 60s\n"

enum { TRAVEL_SCANS = 126 /* the motor is 5 % slower than its plate */, WHOLE_RUN = 140 };
enum link { SOUND, SILENT, ANSWERS_LOST };

static struct fixture *fixture;
static enum link links[2];
static double relays[PHYSICAL_END], valve;

static void poll_modules(void)
{
    const struct io_settings *io = &fixture->plant->io;
    struct field *field = &fixture->field;
    for (int i = 0; i < io->output_count && field->outputs_ready; i++) {
        const point_id point = io->outputs[i];
        const enum link link = links[io->channel[point].device];
        if (link != SILENT)
            relays[point] = field->output[point];
        if (link == SOUND)
            field_confirm(field, point);
        else
            field->receipt[point].failed = true;
    }
    for (int i = 0; i < io->device_count; i++)
        ++*(links[i] == SOUND ? &field->health[i].answers : &field->health[i].errors);
    REQUIRE(!relays[POINT_O] || !relays[POINT_O + 1], "the motor is driven both ways");
    valve = clamp(valve + (relays[POINT_O] - relays[POINT_O + 1]) / TRAVEL_SCANS, 0, 1);
}

static void run(int scans)
{
    for (int i = 0; i < scans; i++) {
        fixture_scan(fixture, 1);
        const double shown = fixture->state->image.value[fixture->plant->loops.valves.item[0]->result];
        REQUIRE(isnan(shown) || fabs(shown / 100 - valve) < 0.25, "shown at %g %%, but really at %g", shown, valve);
        poll_modules();
    }
}

static void start(const char *text, double water)
{
    fixture = fixture_create(text);
    memset(relays, 0, sizeof relays);
    links[0] = links[1] = SOUND;
    valve = 0.6;
    VALUE("AD1") = water;
}

static void restart(void)
{
    char *retained = retained_export(fixture->state, fixture->plant);
    struct fixture *next = fixture_create(fixture->plant->document.text);
    retained_import(next->state, next->plant, retained);
    free(retained);
    fixture_free(fixture);
    fixture = next;
}

static bool stop(void)
{
    bool done = false;
    for (int i = 0; i < 10 && !done; i++) {
        done = safe_outputs_step(fixture->state, fixture->plant, &fixture->field, SCAN_MS);
        poll_modules();
    }
    safe_outputs_finish(fixture->state, fixture->plant, &fixture->field, NULL);
    return done;
}

static const char *last_event(void)
{
    const struct logged_event *event = &fixture->state->events.item[fixture->state->events.count - 1];
    while (event->kind != EVENT_SYSTEM)
        event--;
    return event->text;
}

static int finish(void **state)
{
    fixture_free(fixture);
    return 0;
}

static void a_valve_left_open_behind_a_lost_link_is_unknown_and_then_shuts(void **state)
{
    start(WIRING("a") WATER, 20);
    run(WHOLE_RUN);
    assert_near(VALUE("TUV_VALVE1"), 100, 0);
    links[0] = SILENT;
    VALUE("AD1") = 90;
    run(400);
    assert_near(valve, 1, 0);
    assert_bad(VALUE("TUV_VALVE1"));
    links[0] = SOUND;
    run(WHOLE_RUN);
    assert_near(valve, 0, 0);
    assert_near(VALUE("TUV_VALVE1"), 0, 0);
}

static void an_interlock_shuts_a_valve_that_is_believed_shut(void **state)
{
    start(WIRING("a") WATER, 90);
    run(WHOLE_RUN);
    valve = 1; /* turned by hand */
    VALUE("i1") = 1;
    for (int i = 0; i < WHOLE_RUN + 5; i++) {
        fixture_scan(fixture, 1);
        poll_modules();
    }
    assert_true(valve == 0 && !relays[POINT_O + 1] && !relays[POINT_O + 2]);
}

static void the_second_relay_waits_for_a_silent_first_even_as_a_safe_value(void **state)
{
    start(WIRING("b") "safe = 1\n" WATER, 20);
    run(10);
    links[0] = SILENT;
    VALUE("i1") = 1;
    run(20);
    assert_true(relays[POINT_O] && !relays[POINT_O + 2]);
    assert_false(stop());
    assert_contains(last_event(), "b has not confirmed as safe: o2");
    links[0] = SOUND;
    assert_true(stop());
    assert_true(relays[POINT_O + 1]);
}

static void a_silent_module_whose_relay_is_off_does_not_keep_the_valve_from_shutting(void **state)
{
    start(WIRING("b") WATER, 20);
    run(WHOLE_RUN);
    links[0] = SILENT;
    VALUE("i1") = 1;
    run(WHOLE_RUN);
    assert_near(valve, 0, 0);
}

static void heating_is_not_shut_where_it_could_not_be_opened_again(void **state)
{
    start(WIRING("b") HEATING, 20);
    run(2000);
    assert_near(valve, 1, 0);
    links[0] = SILENT;
    VALUE("AD1") = BAD;
    run(2000);
    assert_true(valve > 0.9 && relays[POINT_O + 2]);
    links[0] = SOUND;
    run(2 * WHOLE_RUN);
    assert_near(valve, 0.4, 0.04);
}

static void an_estimate_outlives_a_clean_stop_but_not_a_kill(void **state)
{
    start(WIRING("a") HEATING, BAD);
    run(2 * WHOLE_RUN);
    assert_true(stop());
    assert_string_equal(last_event(), "stopped, outputs safe");
    restart();
    run(1);
    assert_near(VALUE("UT_VALVE1"), 40, 1);
    restart();
    valve = 1;
    run(1);
    assert_bad(VALUE("UT_VALVE1"));
    run(2 * WHOLE_RUN);
    assert_near(valve, 0.4, 0.04);
}

static void halt_is_called_safe_only_once_it_is(void **state)
{
    start(WIRING("a") WATER, 55);
    run(10);
    links[1] = SILENT;
    command_mode(fixture->state, fixture->plant, MODE_HALT, "test");
    run(20);
    assert_string_equal(last_event(), "HALT, but b has not confirmed as safe: o3");
    links[1] = SOUND;
    run(2);
    assert_string_equal(last_event(), "HALT, outputs safe");
    assert_false(relays[POINT_O + 2]);
}

static void one_lost_frame_a_minute_seldom_costs_a_run_to_the_end_stop(void **state)
{
    start(WIRING("a") HEATING, BAD);
    run(2 * WHOLE_RUN);
    for (int minute = 0; minute < 600; minute++) {
        links[0] = SILENT;
        run(1);
        links[0] = SOUND;
        run(119);
        assert_near(VALUE("UT_VALVE1"), 40, 1);
    }
}

static void in_any_run_of_faults_an_interlock_ends_in_a_shut_valve(void **state)
{
    struct random random = {13};
    struct error error;
    start(WIRING("b") WATER, 55);
    for (int round = 0; round < 300; round++) {
        VALUE("i1") = 0;
        for (int i = 0; i < 20; i++) {
            links[random_below(&random, 2)] = random_below(&random, 2) ? SOUND : (enum link)random_below(&random, 3);
            VALUE("AD1") = random_between(&random, 20, 80);
            if (!random_below(&random, 10))
                command_hand(fixture->state, fixture->plant, point_at(POINT_O, random_below(&random, 2)),
                             random_below(&random, 2) ? BAD : 1, "test", &error);
            if (!random_below(&random, 15))
                restart();
            fixture->state->events.count = 0;
            run(1 + random_below(&random, 40));
        }
        VALUE("i1") = 1;
        links[0] = links[1] = SOUND;
        run(TRAVEL_SCANS + 4);
        assert_true(valve == 0 && !relays[POINT_O] && !relays[POINT_O + 2]);
    }
}

static void an_analogue_valve_is_unknown_until_its_module_has_taken_a_value(void **state)
{
    start(MODULE("a", "1") ON("DA1", "a", "holding 0") "[tuv1]\nsensor = AD1\nvalve = DA1\n", 20);
    fixture_scan(fixture, 2);
    assert_bad(VALUE("TUV_VALVE1"));
    poll_modules();
    fixture_scan(fixture, 1);
    assert_near(VALUE("TUV_VALVE1"), relays[POINT_DA], 0);
    links[0] = SILENT;
    for (int i = 0; i < 10; i++) {
        poll_modules();
        fixture_scan(fixture, 1);
    }
    assert_bad(VALUE("TUV_VALVE1"));
}

static void a_stop_does_not_at_once_give_up_a_module_that_it_has_never_heard(void **state)
{
    start(WIRING("a") WATER, 55);
    relays[POINT_O + 2] = 1; /* as a killed run has left it */
    links[1] = SILENT;
    run(4);
    assert_false(safe_outputs_step(fixture->state, fixture->plant, &fixture->field, SCAN_MS));
    links[1] = SOUND;
    assert_true(stop());
    assert_false(relays[POINT_O + 2]);
}

static void a_write_that_is_answered_late_leaves_the_position_unknown(void **state)
{
    start(WIRING("a") "[tuv1]\nsensor = AD1\nvalve = o1 o2\ntravel = 10s\n", 90);
    valve = 0;
    run(40);
    VALUE("AD1") = 20;
    fixture_scan(fixture, 7);
    field_confirm(&fixture->field, POINT_O);
    fixture->field.health[0].answers++;
    fixture_scan(fixture, 1);
    assert_bad(VALUE("TUV_VALVE1"));
}

static void an_interlock_outlasts_a_module_that_drops_its_relays_between_two_polls(void **state)
{
    start(MODULE("a", "1") "period = 30s\n" ON("o1", "a", "coil 0") ON("o2", "a", "coil 1") WATER, 20);
    run(WHOLE_RUN);
    VALUE("i1") = 1;
    run(2);
    fixture_scan(fixture, 60); /* the motor stands, and nobody knows */
    for (int i = 0; i < WHOLE_RUN; i++) {
        fixture_scan(fixture, 1);
        poll_modules();
    }
    assert_near(valve, 0, 0);
}

#define CASE(name) cmocka_unit_test_teardown(name, finish)

RUN_TESTS(CASE(a_write_that_is_answered_late_leaves_the_position_unknown),
          CASE(an_interlock_outlasts_a_module_that_drops_its_relays_between_two_polls),
          CASE(an_analogue_valve_is_unknown_until_its_module_has_taken_a_value),
          CASE(a_stop_does_not_at_once_give_up_a_module_that_it_has_never_heard),
          CASE(a_valve_left_open_behind_a_lost_link_is_unknown_and_then_shuts),
          CASE(an_interlock_shuts_a_valve_that_is_believed_shut),
          CASE(the_second_relay_waits_for_a_silent_first_even_as_a_safe_value),
          CASE(a_silent_module_whose_relay_is_off_does_not_keep_the_valve_from_shutting),
          CASE(heating_is_not_shut_where_it_could_not_be_opened_again),
          CASE(an_estimate_outlives_a_clean_stop_but_not_a_kill), CASE(halt_is_called_safe_only_once_it_is),
          CASE(one_lost_frame_a_minute_seldom_costs_a_run_to_the_end_stop),
          CASE(in_any_run_of_faults_an_interlock_ends_in_a_shut_valve))
