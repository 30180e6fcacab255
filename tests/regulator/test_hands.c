#include "regulator/commands.h"
#include "regulator/retained.h"
#include "tests/support/fixture.h"

static void hand(struct fixture *fixture, const char *name, double value)
{
    struct error error;
    assert_true(command_hand(fixture->state, fixture->plant, fixture_point(fixture, name), value, "test", &error));
    fixture_scan(fixture, 1);
}

static void an_output_returns_to_what_timers_gates_and_writes_have_asked_meanwhile(void **state)
{
    struct fixture *fixture = fixture_create("[gates]\nL1 = 0 -> o2 when i1\nL2 = 70 -> DA1 when i1\n");
    struct error error;
    VALUE("TAUOUT1") = 6;
    VALUE("o2") = 1;
    fixture_scan(fixture, 1);
    hand(fixture, "o1", 0);
    hand(fixture, "o2", 1);
    hand(fixture, "o3", 0);
    hand(fixture, "DA1", 10);
    assert_true(command_write(fixture->state, fixture->plant, POINT_O + 2, 1, "test", &error));
    VALUE("i1") = 1;
    fixture_scan(fixture, 1);
    VALUE("i1") = 0;
    fixture_scan(fixture, 10);
    assert_true(VALUE("o2") == 1 && VALUE("o3") == 0 && VALUE("DA1") == 10);
    hand(fixture, "o1", BAD);
    hand(fixture, "o2", BAD);
    hand(fixture, "o3", BAD);
    hand(fixture, "DA1", BAD);
    assert_true(VALUE("o1") == 0 && VALUE("o2") == 0 && VALUE("o3") == 1 && VALUE("DA1") == 70);
    fixture_free(fixture);
}

static void a_hand_times_out_in_halt(void **state)
{
    struct fixture *fixture = fixture_create("[station]\nmanual_timeout = 1m\n");
    hand(fixture, "o1", 1);
    command_mode(fixture->state, fixture->plant, MODE_HALT, "test");
    fixture_scan(fixture, 120);
    command_mode(fixture->state, fixture->plant, MODE_RUN, "test");
    fixture_scan(fixture, 1);
    assert_true(VALUE("o1") == 0 && VALUE("F55") == 0);
    fixture_free(fixture);
}

static void a_timer_under_a_hand_leaves_nothing_on_after_a_restart(void **state)
{
    struct fixture *before = fixture_create("[o1]\n"), *fixture = fixture_create("[o1]\n");
    *fixture_value(before, "TAUOUT1") = 100;
    hand(before, "o1", 0);
    char *retained = retained_export(before->state, before->plant);
    retained_import(fixture->state, fixture->plant, retained);
    assert_near(VALUE("o1"), 0, 0);
    free(retained);
    fixture_free(before);
    fixture_free(fixture);
}

RUN_TESTS(TEST(an_output_returns_to_what_timers_gates_and_writes_have_asked_meanwhile), TEST(a_hand_times_out_in_halt),
          TEST(a_timer_under_a_hand_leaves_nothing_on_after_a_restart))
