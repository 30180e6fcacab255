/* Adding and removing periods and sections, and how that outlasts a new plant file. */
#include "core/settings/edit.h"
#include "core/text.h"
#include "regulator/config/edit.h"
#include "regulator/config/merge.h"
#include "tests/support/fixture.h"

#define HEATING "[ut1]\noutdoor = AD1\nflow = AD2\nvalve = DA1\n"
#define WATER "[tuv2]\nsensor = AD6\nvalve = DA2\n"

static void a_period_comes_and_goes_and_the_others_keep_their_spelling(void **state)
{
    static const struct {
        const char *before, *edit, *period, *after;
    } cases[] = {
        {"Sat Sun", "add_period", "except 17.1.2026", "Sat Sun | except 17.1.2026"},
        {"never", "add_period", "jul 1-aug 31", "jul 1-aug 31"},
        {"sat|jul 1-aug 31|Sun", "remove_period", "1.7.-31.8.", "sat | Sun"},
        {"sat | sun = 3", "remove_period", "sun", "sat"},
        {"sat | sun", "remove_period", "1", "sun"},
        {"sat", "remove_period", "sat", "never"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct error error;
        char text[200];
        text_format(text, sizeof text, "[U1]\nname = weekend\nperiods = %s\n", cases[i].before);
        struct plant *plant = fixture_plant(text);
        struct plant *changed =
            config_edit(plant, &(struct config_edit){cases[i].edit, "weekend", cases[i].period}, &error);
        REQUIRE(changed, "%s", error.text);
        assert_string_equal(document_value(&changed->document, "U1", "periods"), cases[i].after);
        plant_free(changed);
        plant_free(plant);
    }
}

static void editing_one_period_leaves_the_other_hours_of_a_holiday_alone(void **state)
{
    static const struct {
        const char *periods, *edit, *period;
        double morning, evening;
    } cases[] = {
        {"periods = sun", "add_period", "except holidays 08:00-12:00", 0, 4},
        {"", "add_period", "holidays 08:00-12:00 = 6", 6, 4},
        {"", "add_period", "holidays", 4, 4},
        {"", "remove_period", "holidays", 0, 0},
        {"periods = sun | holidays", "remove_period", "holidays", 0, 0},
        {"periods = 06:00-18:00 | except holidays", "remove_period", "2", 4, 0},
        {"periods = holidays | except holidays 08:00-12:00", "remove_period", "2", 4, 4},
        {"periods = sun", "remove_period", "sun", 4, 4},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct error error;
        char text[200];
        text_format(text, sizeof text, "[U1]\nvalue = 4\nholidays = cz\n%s\n", cases[i].periods);
        struct plant *plant = fixture_plant(text);
        struct plant *changed = config_edit(plant, &(struct config_edit){cases[i].edit, "U1", cases[i].period}, &error);
        REQUIRE(changed, "%s", error.text);
        struct civil holiday = {.year = 2026, .month = 10, .day = 28, .weekday = 3, .hour = 10};
        REQUIRE(schedule_value(changed->calendar.schedules, &holiday) == cases[i].morning, "morning of case %zu", i);
        holiday.hour = 20;
        REQUIRE(schedule_value(changed->calendar.schedules, &holiday) == cases[i].evening, "evening of case %zu", i);
        plant_free(changed);
        plant_free(plant);
    }
}

static void a_refusal_names_its_cause(void **state)
{
    static const struct {
        const char *plant;
        struct config_edit edit;
        const char *refusal;
    } cases[] = {
        {"[U1]\nperiods = sat\n", {"add_period", "U1", "sat"}, "already has"},
        {"[U1]\nperiods = sat\n", {"add_period", "U1", "17.1.2026 = 0"}, "except 17.1.2026"},
        {"[U1]\nperiods = sat\n", {"add_period", "U1", "sun | mon"}, "one period"},
        {"[U1]\nperiods = sat\n", {"add_period", "U2", "sun"}, "no schedule U2"},
        {"[U1]\nperiods = sat\n", {"remove_period", "U1", "2"}, "no period"},
        {"[U1]\nperiods = sat = 1 | sat = 2\n", {"remove_period", "U1", "sat"}, "no period"},
        {HEATING "setback = U1\n[U1]\nperiods = sat\n", {"add_period", "U1", "sun = 30"}, "-5 to 20"},
        {HEATING "setback = U1\n[U1]\nperiods = sat\n", {"remove_section", "U1", ""}, "U1 is used by [ut1] setback"},
        {HEATING "[gates]\nL3 = TVP1 > 50\n", {"remove_section", "ut1", ""}, "TVP1 is used by the gate L3"},
        {WATER "[gates]\nL1 = 50 -> TUP2\n", {"remove_section", "tuv2", ""}, "TUP2 is used by the gate L1"},
        {HEATING "interlock = h1\n[h1]\ninput = i1\n", {"remove_section", "h1", ""}, "[ut1] interlock"},
        {HEATING "interlock = o1\n[h1]\ninput = i1\noutput = o1\n", {"remove_section", "h1", ""}, "o1 is used by"},
        {"[K1]\nvalue = 1\n[page1]\nline2 = ## #k01\n", {"remove_section", "K1", ""}, "[page1] line2"},
        {"[station]\n", {"remove_section", "station", ""}, "not a loop"},
        {"[station]\n", {"add_section", "panel", "[panel]\n"}, "not a loop"},
        {"[station]\n", {"add_section", "tuv2", WATER "[panel]\n"}, "no other"},
        {WATER, {"add_section", "tuv2", WATER}, "exists already"},
        {HEATING, {"add_section", "tuv1", "[tuv1]\nsensor = AD6\nvalve = DA1\n"}, "already driven by [ut1]"},
        {"[gates]\nL1 = 5 -> DA2\n", {"add_section", "tuv2", WATER}, "already driven by the gate L1"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct error error;
        struct plant *plant = fixture_plant(cases[i].plant);
        REQUIRE(!config_edit(plant, &cases[i].edit, &error), "not refused: %s", cases[i].refusal);
        assert_contains(error.text, cases[i].refusal);
        plant_free(plant);
    }
}

static struct document merged(const char *source, const char *running, const char *file)
{
    struct revision current = {0};
    struct events *notes = allocate(1, sizeof *notes);
    revision_set_texts(&current, running, source);
    char *text = config_merge(&current, file, notes);
    const struct document document = document_of(text);
    free(text);
    free(notes);
    revision_free(&current);
    return document;
}

static void a_new_loop_stays_when_the_file_overrules_another_change(void **state)
{
    struct document document = merged(HEATING, HEATING "min = 50\n" WATER, HEATING "max = 40\n");
    assert_null(document_value(&document, "ut1", "min"));
    assert_non_null(document_value(&document, "tuv2", "valve"));
    document_free(&document);
}

static void a_removed_loop_stays_away_until_the_file_changes_it(void **state)
{
    struct document document = merged(WATER HEATING, HEATING, WATER HEATING "max = 40\n");
    assert_null(document_section(&document, "tuv2"));
    document_free(&document);
    document = merged(HEATING WATER, HEATING, HEATING WATER "setpoint = 50\n");
    assert_non_null(document_value(&document, "tuv2", "valve"));
    document_free(&document);
}

RUN_TESTS(TEST(a_period_comes_and_goes_and_the_others_keep_their_spelling), TEST(a_refusal_names_its_cause),
          TEST(editing_one_period_leaves_the_other_hours_of_a_holiday_alone),
          TEST(a_new_loop_stays_when_the_file_overrules_another_change),
          TEST(a_removed_loop_stays_away_until_the_file_changes_it))
