#include "core/file.h"
#include "core/language/sentence.h"
#include "core/text.h"
#include "regulator/why.h"
#include "tests/support/fixture.h"

static const char plant_text[] = "[station]\nname = test\n[AD1]\nname = boiler\n"
                                 "[h1]\ninput = boiler\nabove = 50\ntext = boiler over 90\n";

static void check(const char *context, const char *english, const char *czech)
{
    struct plant *plant = fixture_plant(plant_text);
    assert_string_equal(sentence_translate(LANGUAGE_CZECH, &plant->dictionary, context, english).text, czech);
    assert_string_equal(sentence_translate(LANGUAGE_ENGLISH, &plant->dictionary, context, english).text, english);
    plant_free(plant);
}

static void a_text_is_looked_up_in_its_own_context(void **state)
{
    assert_string_equal(translate(LANGUAGE_CZECH, "Alarms"), "Poruchy");
    assert_string_equal(translate(LANGUAGE_ENGLISH, "Alarms"), "Alarms");
    assert_string_equal(translate(LANGUAGE_CZECH, "žádný takový"), "žádný takový");
    assert_string_equal(translate(LANGUAGE_CZECH, ""), "");
    assert_string_equal(translate_in(LANGUAGE_CZECH, "kind", "alarm"), "porucha");
    assert_string_equal(translate_in(LANGUAGE_CZECH, "kin", "alarm"), "alarm");
}

static void events_are_translated_with_their_causes(void **state)
{
    check("event", "TUP1 set to 57, was bad", "TUP1 nastaveno na 57, dříve neplatná");
    check("event", "AD1 boiler cleared: sensor is bad", "AD1 boiler odeznělo: porucha čidla");
    check("event", "io: device is silent: host:502: Connection refused",
          "io: zařízení neodpovídá: host:502: spojení odmítnuto");
    check("event", "h2: boiler over 80 or under -5.5", "h2: boiler nad 80 nebo pod -5.5");
    check("event", "from a later release", "from a later release");
}

static void users_text_stays_as_it_is(void **state)
{
    check("event", "h1: boiler over 90", "h1: boiler over 90");
    check("event", "h1 acknowledged: boiler over 90", "h1 kvitováno: boiler over 90");
    check("event", "h2 flood: sensor is bad", "h2 flood: sensor is bad");
    check("event", "h2: frost protection begins", "h2: frost protection begins");
    check("event", "h2 cleared: %s%n {n} {cause}: no answer", "h2 odeznělo: %s%n {n} {cause}: no answer");
    check("event", "revision 7: sensor is bad", "revize 7: sensor is bad");
    check("why", "timer: R1 stopped = 1 \"it is 5 (see above)\" (see above)",
          "časovač: R1 stopped = 1 \"it is 5 (see above)\" (viz výše)");
}

static void a_text_of_many_separators_is_not_lost(void **state)
{
    char text[400] = "";
    for (int i = 0; i < 130; i++)
        text_append(text, sizeof text, "a: ");
    check("event", text, text);
}

static void every_fixed_sentence_is_reached(void **state)
{
    static const char *const contexts[] = {"event", "why", "reason", "cause"};
    for (size_t i = 0; i < COUNT(contexts); i++) {
        const struct catalogue_range range = catalogue_context(LANGUAGE_CZECH, contexts[i]);
        assert_true(range.end > range.first);
        for (size_t at = range.first; at < range.end; at++) {
            const struct catalogue_entry entry = catalogue_entry(LANGUAGE_CZECH, at);
            if (!strchr(entry.english, '{'))
                check(contexts[i], entry.english, entry.translated);
        }
    }
}

static void require_czech(const struct fixture *fixture, const char *english)
{
    static const char *const words[] = {" is ", " the ", " of ", " for ", " by ", " it ", " has ", " in ", "= bad"};
    struct sentence czech = sentence_translate(LANGUAGE_CZECH, &fixture->plant->dictionary, "why", english);
    czech.text[strcspn(czech.text, "\"")] = '\0'; /* a description follows */
    for (size_t i = 0; i < COUNT(words); i++)
        REQUIRE(!strstr(czech.text, words[i]), "\"%s\" gives \"%s\"", english, czech.text);
}

static void why_of_every_point_of_the_school_is_czech(void **state)
{
    struct error error;
    char *text = file_read_text("examples/school.ini", 1 << 20, &error);
    assert_non_null(text);
    struct fixture *fixture = fixture_create(text);
    fixture_scan(fixture, 4);
    size_t lines = 0;
    for (point_id point = 1; point < POINT_COUNT; point++) {
        struct explanation explanation;
        why(fixture->plant, fixture->state, point_name(point).text, &explanation, &error);
        for (size_t i = 0; i < explanation.count; i++, lines++)
            require_czech(fixture, explanation.reasons[i].text);
        explanation_free(&explanation);
    }
    assert_true(lines > 1000);
    fixture_free(fixture);
    free(text);
}

RUN_TESTS(TEST(a_text_is_looked_up_in_its_own_context), TEST(events_are_translated_with_their_causes),
          TEST(users_text_stays_as_it_is), TEST(a_text_of_many_separators_is_not_lost),
          TEST(every_fixed_sentence_is_reached), TEST(why_of_every_point_of_the_school_is_czech))
