#include "regulator/alarms.h"
#include "regulator/commands.h"
#include "regulator/retained.h"
#include "regulator/take_up.h"
#include "tests/support/fixture.h"

static const char plant[] = "[h1]\ninput = i97\nacknowledge = yes\n"
                            "[tuv1]\nsensor = AD1\nvalve = o1 o2\npump = o3\ninterlock = L2\npump_overrun = 0s\n"
                            "[tuv2]\nsensor = AD1\nvalve = DA1\npump = o4\n"
                            "[AD1]\ninitial = 53\n"
                            "[gates]\nL1 = latch(i98, i99)\nL2 = L1 or i100\nL3 = L3 + 1\nL4 = R4 + 2 -> R4\n"
                            "L5 = max(L5, R5)\nL6 = latch(i101, 0) -> o9\n";

static void run(struct fixture *fixture, int scans)
{
    for (int i = 0; i < scans; i++) {
        fixture_scan(fixture, 1);
        take_up_watch_latches(fixture->state, fixture->plant);
    }
}

static void pulse(struct fixture *fixture, const char *input)
{
    VALUE(input) = 1;
    run(fixture, 2);
    VALUE(input) = 0;
    run(fixture, 2);
}

/* A start that knows nothing. */
static struct fixture *start_presuming(char **basis)
{
    struct fixture *fixture = fixture_create(plant);
    take_up_presume_latched(fixture->state, fixture->plant);
    *basis = retained_export(fixture->state, fixture->plant);
    run(fixture, 4);
    return fixture;
}

static void finish(struct fixture *fixture, char *basis, const char *stored, bool recent)
{
    take_up(fixture->state, fixture->plant, basis, stored, recent);
    free(basis);
    fixture_scan(fixture, 1);
}

static void unknown_latches_hold_their_own_loop_only_until_the_store_says_that_they_were_off(void **state)
{
    char *basis;
    struct fixture *fixture = start_presuming(&basis);
    assert_true(VALUE("h1") == 1 && VALUE("L2") == 1 && VALUE("o3") == 0);
    assert_true(VALUE("o4") == 1 && VALUE("o9") == 0);
    finish(fixture, basis, "", true);
    assert_true(VALUE("h1") == 0 && VALUE("L2") == 0 && VALUE("o3") == 1);
    fixture_free(fixture);
}

static void stored_latches_stay_set(void **state)
{
    char *basis;
    struct fixture *fixture = start_presuming(&basis);
    finish(fixture, basis, "h1.standing 1\nh1.since 5\nL1.latch1.on 1\nL6.latch1.on 1\n", true);
    assert_true(VALUE("h1") == 1 && VALUE("o3") == 0 && VALUE("o9") == 1);
    fixture_free(fixture);
}

static void a_trip_meanwhile_is_not_released_by_an_older_store(void **state)
{
    char *basis;
    struct fixture *fixture = start_presuming(&basis);
    pulse(fixture, "i97");
    pulse(fixture, "i98");
    finish(fixture, basis, "h1.acknowledged 1\n", true);
    assert_true(VALUE("h1") == 1 && VALUE("L1") == 1);
    fixture_free(fixture);
}

static void a_release_meanwhile_holds(void **state)
{
    char *basis;
    struct error error;
    struct fixture *fixture = start_presuming(&basis);
    assert_int_equal(alarms_acknowledge(fixture->state, fixture->plant, "h1", "test", &error), 1);
    pulse(fixture, "i99");
    finish(fixture, basis, "h1.standing 1\nL1.latch1.on 1\n", true);
    assert_true(VALUE("h1") == 0 && VALUE("L1") == 0);
    fixture_free(fixture);
}

static void sums_add_up_and_written_values_win(void **state)
{
    char *basis;
    struct fixture *fixture = start_presuming(&basis);
    VALUE("R1") = 7;
    take_up_note_write(&basis, fixture_point(fixture, "R2")); /* with the 0 that it had */
    VALUE("R5") = 30;
    pulse(fixture, "i1");
    finish(fixture, basis, "R1 1\nR2 2\nR3 3\nL3 1000\nR4 500\nL5 80\nB_CTC1 40\n", true);
    assert_true(VALUE("R1") == 7 && VALUE("R2") == 0 && VALUE("R3") == 3);
    assert_true(VALUE("L3") == 1000 + 9 && VALUE("R4") == 500 + 2 * 9 && VALUE("L5") == 80 && VALUE("B_CTC1") == 41);
    fixture_free(fixture);
}

static void a_counter_keeps_what_it_counted_since_an_older_copy(void **state)
{
    struct fixture *fixture = fixture_create(
        "[device io]\ndriver = modbus\nlink = tcp://127.0.0.1:502\n[c1]\ndevice = io\naddress = input 5\n");
    retained_import(fixture->state, fixture->plant, "c1 900\n");
    for (int count = 50; count <= 57; count++) {
        fixture_sample(fixture, "c1", count);
        run(fixture, 1);
    }
    finish(fixture, duplicate("c1 900\n"), "c1 1000\n", true);
    assert_near(VALUE("c1"), 1007, 0);
    fixture_free(fixture);
}

static void an_integrator_comes_back_only_soon_and_a_valve_estimate_never(void **state)
{
    for (int recent = 0; recent <= 1; recent++) {
        struct fixture *fixture = fixture_create(plant);
        run(fixture, 100);
        const struct servo *relays = loops_servo(&fixture->state->loops, fixture->plant->loops.valves.item[0]),
                           *analog = loops_servo(&fixture->state->loops, fixture->plant->loops.valves.item[1]);
        const struct valve valve = relays->valve;
        const double integral = analog->pid.integral;
        take_up(fixture->state, fixture->plant, "", "TUV_VALVE1.position 0.77\nTUV_VALVE2.integral 0.9\n", recent);
        assert_memory_equal(&relays->valve, &valve, sizeof valve);
        assert_near(analog->pid.integral, recent ? 0.9 : integral, 0);
        fixture_free(fixture);
    }
}

static void a_sum_that_is_bad_for_the_moment_still_gains_its_stored_total(void **state)
{
    struct fixture *fixture = fixture_create("[R1]\ninitial = 1\n[gates]\nL1 = L1 + 1 / R1\n");
    char *basis = retained_export(fixture->state, fixture->plant);
    run(fixture, 3);
    VALUE("R1") = 0;
    run(fixture, 2);
    finish(fixture, basis, "L1 500\n", true);
    assert_bad(VALUE("L1"));
    VALUE("R1") = 1;
    run(fixture, 1);
    assert_near(VALUE("L1"), 504, 0);
    fixture_free(fixture);
}

#define INTERLOCKED "[AD1]\ninitial = 30\n[tuv1]\nsensor = AD1\nvalve = DA1\npump = o3\npump_overrun = 0s\ninterlock = "

static void a_latch_is_presumed_behind_a_later_gate_or_a_two_state_loop(void **state)
{
    static const char *const plants[] = {INTERLOCKED "L1\n[gates]\nL1 = L2 or i99\nL2 = latch(i97, i98)\n",
                                         INTERLOCKED "h1\n[h1]\ninput = L2\n[gates]\nL2 = latch(i97, i98)\n"};
    for (size_t i = 0; i < COUNT(plants); i++) {
        struct fixture *fixture = fixture_create(plants[i]);
        take_up_presume_latched(fixture->state, fixture->plant);
        char *basis = retained_export(fixture->state, fixture->plant);
        for (int scan = 0; scan < 4; scan++) {
            run(fixture, 1);
            assert_near(VALUE("o3"), 0, 0);
        }
        finish(fixture, basis, "", true);
        fixture_scan(fixture, 2);
        assert_near(VALUE("o3"), 1, 0);
        fixture_free(fixture);
    }
}

static void an_interlock_that_holds_itself_is_copied_at_once_and_a_plain_one_is_not(void **state)
{
    static const struct {
        const char *plant;
        bool latches;
    } cases[] = {{INTERLOCKED "L1\n[gates]\nL1 = (L1 or i97) and not i98\n", true},
                 {INTERLOCKED "F1\n[gates]\nL1 = F1 or i97 -> F1\n", true},
                 {INTERLOCKED "F1\n[gates]\nL1 = 1 -> F1 when i97\n", true},
                 {INTERLOCKED "L1\n[gates]\nL1 = i97 or i98\n", false}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct fixture *fixture = fixture_create(cases[i].plant);
        run(fixture, 2);
        const uint32_t before = latches_checksum(fixture->state, fixture->plant);
        VALUE("i97") = 1;
        run(fixture, 2);
        assert_int_equal(latches_checksum(fixture->state, fixture->plant) != before, cases[i].latches);
        fixture_free(fixture);
    }
}

RUN_TESTS(TEST(a_latch_is_presumed_behind_a_later_gate_or_a_two_state_loop),
          TEST(an_interlock_that_holds_itself_is_copied_at_once_and_a_plain_one_is_not),
          TEST(a_sum_that_is_bad_for_the_moment_still_gains_its_stored_total),
          TEST(unknown_latches_hold_their_own_loop_only_until_the_store_says_that_they_were_off),
          TEST(stored_latches_stay_set), TEST(a_trip_meanwhile_is_not_released_by_an_older_store),
          TEST(a_release_meanwhile_holds), TEST(sums_add_up_and_written_values_win),
          TEST(a_counter_keeps_what_it_counted_since_an_older_copy),
          TEST(an_integrator_comes_back_only_soon_and_a_valve_estimate_never))
