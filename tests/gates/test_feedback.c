/* Gates that feed on their own results. */
#include "core/random.h"
#include "core/text.h"
#include "regulator/reload.h"
#include "regulator/retained.h"
#include "tests/support/fixture.h"

static struct fixture *with_gates(const char *gates)
{
    char *text = allocate_text("[K1]\nvalue = 1\n[AD5]\ninitial = 2\n[gates]\n%s", gates);
    struct fixture *fixture = fixture_create(text);
    free(text);
    return fixture;
}

static void restart(struct fixture *fixture)
{
    char *kept = retained_export(fixture->state, fixture->plant);
    const double divisor = VALUE("K1");
    struct state *fresh = state_create(fixture->plant, fixture->state->now.wall_ms);
    free(fixture->state);
    fixture->state = fresh;
    retained_import(fresh, fixture->plant, kept);
    VALUE("K1") = divisor;
    free(kept);
}

static void reload(struct fixture *fixture)
{
    struct plant *next = fixture_plant(fixture->plant->document.text);
    state_reload(fixture->state, fixture->plant, next);
    plant_free(fixture->plant);
    fixture->plant = next;
}

static void carry_on(struct fixture *fixture)
{
    (void)fixture;
}

/* In each, L1 grows by 2 a scan. */
static const char *const sums[] = {
    "L1 = L1 + AD5 / K1\n",
    "L1 = Y7 + AD5 / K1\nL9 = L1\nY7 = L9\n",
    "L1 = R1 + AD5 / K1 -> R1\n",
    "L1 = AD9 + AD5 / K1\nL2 = L1 -> AD9\n",
    "L1 = R1 + AD5 / K1 -> R1 when R1 < 1000\n",
    "L1 = T1 + AD5 / K1\n[T1]\ninput = L1\npoints = 0 0 | 1024 1024\n",
};

static void a_sum_is_bad_with_its_operand_and_then_goes_on(void **state)
{
    void (*const meanwhile[])(struct fixture *) = {carry_on, restart, reload};
    for (size_t i = 0; i < COUNT(sums) * COUNT(meanwhile); i++) {
        struct fixture *fixture = with_gates(sums[i / COUNT(meanwhile)]);
        fixture_scan(fixture, 5);
        assert_near(VALUE("L1"), 10, 1e-9);
        VALUE("K1") = 0;
        for (int scan = 0; scan < 8; scan++) {
            fixture_scan(fixture, 1);
            REQUIRE(is_bad(VALUE("L1")), "case %zu is good in scan %d", i, scan);
            if (scan == 3)
                meanwhile[i % COUNT(meanwhile)](fixture);
        }
        VALUE("K1") = 1;
        fixture_scan(fixture, 3);
        REQUIRE(fabs(VALUE("L1") - 16) < 1e-9, "case %zu goes on to %g", i, VALUE("L1"));
        fixture_free(fixture);
    }
}

static void a_sum_does_not_run_on_a_stale_value_from_its_own_cycle(void **state)
{
    struct fixture *fixture = with_gates("L1 = L1 + L2\nL2 = AD5 / K1 + 0 * L1\n");
    fixture_scan(fixture, 5);
    VALUE("K1") = 0;
    fixture_scan(fixture, 1);
    assert_near(VALUE("L1"), 10, 0);
    for (int scan = 0; scan < 8; scan++) {
        reload(fixture);
        fixture_scan(fixture, 2);
        assert_bad(VALUE("L1"));
    }
    VALUE("K1") = 1;
    fixture_scan(fixture, 4); /* L1 sees L2 a scan late */
    assert_near(VALUE("L1"), 16, 0);
    fixture_free(fixture);
}

static void a_toggle_through_its_negation_goes_on(void **state)
{
    struct fixture *fixture = with_gates("Y1 = if(i1, Z1, Y1)\n");
    VALUE("i1") = 1;
    fixture_scan(fixture, 1);
    VALUE("i1") = BAD;
    fixture_scan(fixture, 3);
    assert_bad(VALUE("Z1"));
    VALUE("i1") = 1;
    fixture_scan(fixture, 1);
    assert_near(VALUE("Y1"), 0, 0);
    fixture_free(fixture);
}

static void a_bad_value_stored_with_no_last_good_one_begins_again(void **state)
{
    struct fixture *fixture = with_gates("L1 = L1 + AD5\nL2 = R1 + AD5 -> R1\nL3 = L4 + AD5\nL4 = L3\n"
                                         "[R1]\ninitial = 100\n");
    retained_import(fixture->state, fixture->plant, "R1 nan\nL1 nan\nL2 nan\nL3 nan\nL4 nan\n");
    fixture_scan(fixture, 3);
    assert_near(VALUE("L1"), 6, 0);
    assert_near(VALUE("R1"), 106, 0);
    assert_between(VALUE("L4"), 4, 6);
    fixture_free(fixture);
}

static void a_sum_that_is_cleared_during_the_fault_goes_on_from_there(void **state)
{
    struct fixture *fixture = with_gates("L1 = R1 + AD5 / K1 -> R1\n");
    fixture_scan(fixture, 5);
    VALUE("K1") = 0;
    fixture_scan(fixture, 2);
    VALUE("R1") = 0;
    fixture_scan(fixture, 2);
    VALUE("K1") = 1;
    fixture_scan(fixture, 1);
    assert_near(VALUE("R1"), 2, 0);
    fixture_free(fixture);
}

static void a_gate_that_asks_whether_it_is_bad_is_told_so(void **state)
{
    struct fixture *fixture = with_gates("L1 = if(bad(L1), 0, L1 + AD5 / K1)\n");
    fixture_scan(fixture, 5);
    VALUE("K1") = 0;
    fixture_scan(fixture, 2);
    assert_near(VALUE("L1"), 0, 0);
    fixture_free(fixture);
}

enum { TANGLED = 12 };

static struct label any_operand(struct random *dice)
{
    static const char *const families_read[] = {"L", "L", "N", "R"};
    const int family = random_below(dice, COUNT(families_read));
    struct label name;
    text_format(name.text, sizeof name.text, "%s%d", families_read[family],
                1 + random_below(dice, family == 3 ? 3 : TANGLED));
    return name;
}

static void no_tangle_of_gates_stays_bad_after_its_inputs_have_mended(void **state)
{
    for (uint64_t seed = 1; seed <= 150; seed++) {
        struct random dice = {seed};
        char text[2000] = "";
        for (int i = 1; i <= TANGLED; i++) {
            const struct label a = any_operand(&dice), b = any_operand(&dice);
            text_append(text, sizeof text,
                        random_below(&dice, 3) ? "L%d = min(%s, %s) + AD%d" : "L%d = if(i1, %s, %s + AD%d)", i, a.text,
                        b.text, 1 + random_below(&dice, 8));
            text_append(text, sizeof text, random_below(&dice, 4) ? "\n" : " -> R%d\n", 1 + random_below(&dice, 3));
        }
        struct fixture *fixture = with_gates(text);
        double *value = fixture->state->image.value;
        for (int scan = 0; scan < 30; scan++) {
            value[POINT_AD + random_below(&dice, 8)] = random_below(&dice, 3) ? 1 : BAD;
            value[POINT_I] = random_below(&dice, 2);
            if (scan == 20)
                reload(fixture);
            fixture_scan(fixture, 1);
        }
        for (int i = 0; i < 8; i++)
            value[POINT_AD + i] = 1;
        fixture_scan(fixture, TANGLED); /* each reading of a later gate takes a scan */
        for (int i = 0; i < TANGLED; i++)
            REQUIRE(!is_bad(value[POINT_L + i]), "seed %d: L%d stays bad in\n%s", (int)seed, i + 1, text);
        fixture_free(fixture);
    }
}

RUN_TESTS(TEST(a_sum_is_bad_with_its_operand_and_then_goes_on),
          TEST(a_sum_does_not_run_on_a_stale_value_from_its_own_cycle), TEST(a_toggle_through_its_negation_goes_on),
          TEST(a_bad_value_stored_with_no_last_good_one_begins_again),
          TEST(a_sum_that_is_cleared_during_the_fault_goes_on_from_there),
          TEST(a_gate_that_asks_whether_it_is_bad_is_told_so),
          TEST(no_tangle_of_gates_stays_bad_after_its_inputs_have_mended))
