#include "core/file.h"
#include "core/random.h"
#include "core/settings/edit.h"
#include "regulator/reload.h"
#include "regulator/retained.h"
#include "regulator/why.h"
#include "tests/support/fixture.h"

static const char plant[] =
    "[ut1]\noutdoor = AD1\nflow = AD2\nvalve = o1 o2\npump = o3\n[tuv1]\nsensor = AD2\nvalve = DA1\n"
    "[h1]\ninput = i1\nacknowledge = yes\n[gates]\nL5 = latch(i1, 0) -> o4\nL6 = delay(1, 10m, 0s) -> o5\n"
    "L7 = R1 + rise(AD2 > 53) -> R1\nL8 = h1 -> o6\n";

static struct fixture *warmed_up(void)
{
    struct fixture *fixture = fixture_create(plant);
    VALUE("AD1") = -3;
    VALUE("AD2") = 54;
    VALUE("i1") = 1;
    fixture_scan(fixture, 2);
    VALUE("i1") = 0;
    fixture_scan(fixture, 598);
    return fixture;
}

static void reload(struct fixture *fixture, char *text)
{
    struct plant *next = fixture_plant(text);
    state_reload(fixture->state, fixture->plant, next);
    plant_free(fixture->plant);
    fixture->plant = next;
    free(text);
}

static void assert_same_course(struct fixture *a, struct fixture *b)
{
    static const char *const points[] = {"o1", "o2", "o3", "o4", "o5", "o6", "DA1", "TVP1", "R1", "h1", "UT_VALVE1"};
    for (int scan = 0; scan < 1000; scan++) {
        fixture_scan(a, 1);
        fixture_scan(b, 1);
        for (size_t i = 0; i < COUNT(points); i++)
            assert_near(*fixture_value(a, points[i]), *fixture_value(b, points[i]), 1e-6);
    }
    assert_true(*fixture_value(a, "o5") == 1 && *fixture_value(a, "R1") == 1);
    fixture_free(a);
    fixture_free(b);
}

static void a_swap_goes_on_as_if_nothing_had_happened(void **state)
{
    struct fixture *swapped = warmed_up();
    reload(swapped, document_edit(plant, "gates", "L1", "latch(0, 1) or delay(0, 1s, 1s)"));
    assert_same_course(swapped, warmed_up());
}

static void so_does_a_warm_restart(void **state)
{
    struct fixture *before = warmed_up(), *after = fixture_create(plant);
    while (loops_servo(&before->state->loops, before->plant->loops.valves.item[0])->valve.motion)
        fixture_scan(before, 1);
    char *retained = retained_export(before->state, before->plant);
    retained_import(after->state, after->plant, retained);
    free(retained);
    assert_same_course(after, before);
}

static void a_new_gain_gives_no_bump_and_an_output_that_loses_its_gate_is_safe(void **state)
{
    struct fixture *fixture = warmed_up();
    const double valve = VALUE("DA1");
    reload(fixture, document_edit(plant, "tuv1", "gain", "60"));
    reload(fixture, document_edit(fixture->plant->document.text, "gates", "L5", NULL));
    fixture_scan(fixture, 2);
    assert_near(VALUE("DA1"), valve, 1);
    assert_true(VALUE("o4") == 0 && VALUE("L5") == 0);
    fixture_free(fixture);
}

static void replaying_the_differences_of_two_files_turns_one_into_the_other(void **state)
{
    static const char *const titles[] = {"a", "b 1", "c"}, *const keys[] = {"x", "y", "z", NULL},
                             *const values[] = {"1", "two words", "", NULL};
    struct random random = {8};
    for (int round = 0; round < 300; round++) {
        char *texts[2] = {duplicate("; top\n[a]\n x=1 ; note"), duplicate("")};
        for (int edit = 0; edit < 12; edit++) {
            char *old = texts[edit % 2];
            const char *title = titles[random_below(&random, 3)], *key = keys[random_below(&random, 4)],
                       *value = values[random_below(&random, 4)];
            texts[edit % 2] = document_edit(old, title, key, value);
            free(old);
        }
        for (int pass = 0; pass < 2; pass++) {
            struct document from = document_of(texts[0]), to = document_of(texts[1]);
            size_t count;
            struct difference *found = document_compare(&from, &to, &count);
            REQUIRE(!pass || !count, "\n%s\ndiffers from\n%s", texts[0], texts[1]);
            for (size_t i = 0; i < count; i++) {
                char *old = texts[0];
                texts[0] = document_edit(old, found[i].title, found[i].key, found[i].after);
                free(old);
            }
            free(found);
            document_free(&from);
            document_free(&to);
        }
        free(texts[0]);
        free(texts[1]);
    }
}

static char *why_text(const struct fixture *fixture, const char *name)
{
    struct explanation explanation;
    struct error error;
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    assert_true(why(fixture->plant, fixture->state, name, &explanation, &error));
    explanation_print(&explanation, LANGUAGE_ENGLISH, out);
    fclose(out);
    explanation_free(&explanation);
    return text;
}

static void why_is_the_same_between_a_change_and_the_next_scan(void **state)
{
    struct fixture *fixture = warmed_up();
    char *before = why_text(fixture, "TVP1");
    reload(fixture, document_edit(plant, "tuv1", "setpoint", "50"));
    char *after = why_text(fixture, "TVP1");
    assert_contains(after, "for 67 % of the design load"); /* (21 + 3) / (21 + 15) */
    assert_string_equal(after, before);
    free(before);
    free(after);
    fixture_free(fixture);
}

RUN_TESTS(TEST(why_is_the_same_between_a_change_and_the_next_scan), TEST(a_swap_goes_on_as_if_nothing_had_happened),
          TEST(so_does_a_warm_restart), TEST(a_new_gain_gives_no_bump_and_an_output_that_loses_its_gate_is_safe),
          TEST(replaying_the_differences_of_two_files_turns_one_into_the_other))
