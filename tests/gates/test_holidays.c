#include "core/text.h"
#include "regulator/plant/build.h"
#include "tests/support/fixture.h"

static void easter_falls_on_the_published_sundays(void **state)
{
    /* With the earliest and latest possible, and the years that need the rule's two exceptions. */
    const char *const sundays[] = {"1818-03-22", "1943-04-25", "1954-04-18", "1981-04-19", "2000-04-23", "2008-03-23",
                                   "2011-04-24", "2024-03-31", "2025-04-20", "2026-04-05", "2027-03-28", "2028-04-16",
                                   "2038-04-25", "2049-04-18", "2076-04-19", "2100-03-28", "2285-03-22"};
    for (size_t i = 0; i < COUNT(sundays); i++) {
        const struct civil day = {.year = atoi(sundays[i]), .month = atoi(sundays[i] + 5), .day = atoi(sundays[i] + 8)};
        REQUIRE(days_from_easter(&day) == 0, "%s", sundays[i]);
    }
}

static void each_country_has_its_published_days_and_no_others(void **state)
{
    static const struct {
        enum country country;
        int year;
        const char *days;
    } years[] = {
        {COUNTRY_CZ, 2015, "1.1 6.4 1.5 8.5 5.7 6.7 28.9 28.10 17.11 24.12 25.12 26.12"},
        {COUNTRY_CZ, 2016, "1.1 25.3 28.3 1.5 8.5 5.7 6.7 28.9 28.10 17.11 24.12 25.12 26.12"},
        {COUNTRY_SK, 2018, "1.1 6.1 30.3 2.4 1.5 8.5 5.7 29.8 1.9 15.9 30.10 1.11 17.11 24.12 25.12 26.12"},
        {COUNTRY_SK, 2023, "1.1 6.1 7.4 10.4 1.5 8.5 5.7 29.8 1.9 15.9 1.11 17.11 24.12 25.12 26.12"},
        {COUNTRY_SK, 2024, "1.1 6.1 29.3 1.4 1.5 8.5 5.7 29.8 15.9 1.11 17.11 24.12 25.12 26.12"},
        {COUNTRY_SK, 2025, "1.1 6.1 18.4 21.4 1.5 8.5 5.7 29.8 15.9 1.11 24.12 25.12 26.12"},
        {COUNTRY_SK, 2026, "1.1 6.1 3.4 6.4 1.5 5.7 29.8 1.11 24.12 25.12 26.12"},
        {COUNTRY_DE, 2017, "1.1 14.4 17.4 1.5 25.5 5.6 3.10 31.10 25.12 26.12"},
        {COUNTRY_DE, 2026, "1.1 3.4 6.4 1.5 14.5 25.5 3.10 25.12 26.12"},
        {COUNTRY_AT, 2026, "1.1 6.1 6.4 1.5 14.5 25.5 4.6 15.8 26.10 1.11 8.12 25.12 26.12"},
        {COUNTRY_PL, 2010, "1.1 4.4 5.4 1.5 3.5 23.5 3.6 15.8 1.11 11.11 25.12 26.12"},
        {COUNTRY_PL, 2024, "1.1 6.1 31.3 1.4 1.5 3.5 19.5 30.5 15.8 1.11 11.11 25.12 26.12"},
        {COUNTRY_PL, 2025, "1.1 6.1 20.4 21.4 1.5 3.5 8.6 19.6 15.8 1.11 11.11 24.12 25.12 26.12"},
        {COUNTRY_NONE, 2026, ""},
    };
    for (size_t i = 0; i < COUNT(years); i++) {
        char found[200] = "";
        for (struct civil day = {.year = years[i].year, .month = 1, .day = 1}; day.year == years[i].year;
             day = civil_from_seconds(civil_seconds(&day) + DAY_S))
            if (is_public_holiday(years[i].country, &day))
                text_append(found, sizeof found, "%s%d.%d", *found ? " " : "", day.day, day.month);
        assert_string_equal(found, years[i].days);
    }
}

static void a_schedule_takes_its_country_from_itself_or_from_the_station(void **state)
{
    struct plant *plant = fixture_plant("[station]\nholidays = at\n[U1]\nholidays = cz\n[U2]\nperiods = sun\n"
                                        "[U3]\nperiods = holidays\n[U4]\nperiods = daily | except holidays\n"
                                        "holidays = de\n[U5]\nholidays = cz\nperiods = except 3.4.\n");
    const struct schedule *schedules = plant->calendar.schedules;
    const struct civil good_friday = {2026, 4, 3, 12, 0, 0, 5}, epiphany = {2026, 1, 6, 12, 0, 0, 2};
    const double on_good_friday[] = {1, 0, 0, 0, 0}, on_epiphany[] = {0, 0, 1, 1, 0};
    for (size_t i = 0; i < COUNT(on_epiphany); i++) {
        assert_near(schedule_value(&schedules[i], &good_friday), on_good_friday[i], 0);
        assert_near(schedule_value(&schedules[i], &epiphany), on_epiphany[i], 0);
    }
    assert_int_equal(schedule_next_change(&schedules[0], &good_friday, 9999), 12 * 60);
    plant_free(plant);
}

static void what_does_nothing_is_told(void **state)
{
    static const struct {
        const char *keys, *told;
        bool accepted;
    } cases[] = {
        {"periods = sat sun | 17.1.2026 = 0", "write \"except 17.1.2026\"", true},
        {"periods = sat sun | 17.1.2026 = 2\nvalue = 4", "write \"except 17.1.2026 = 2\"", true},
        {"periods = sat sun | 16.1.2026-17.1.2026 = 2\nvalue = 4", NULL, true},
        {"periods = sat sun | 17.1.2026 = 0\nvalue = -2", NULL, true},
        {"periods = sat sun | except 17.1.2026 = 0", NULL, true},
        {"periods = holidays", "holidays = cz", false},
        {"holidays = uk", "cz, sk, de, at or pl", false},
        {"value = 3", "needs the key \"periods\"", false},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct problems problems = {.file = ""};
        char text[200];
        text_format(text, sizeof text, "[U1]\n%s\n", cases[i].keys);
        struct plant *plant = plant_build(text, &problems, NULL, NULL);
        /* The warning that there are no PINs comes first, and has no line. */
        REQUIRE((plant != NULL) == cases[i].accepted &&
                    (problems.items[problems.count - 1].line > 0) == (cases[i].told != NULL),
                "%s", text);
        if (cases[i].told)
            assert_contains(problems.items[problems.count - 1].text, cases[i].told);
        problems_free(&problems);
        plant_free(plant);
    }
}

RUN_TESTS(TEST(easter_falls_on_the_published_sundays), TEST(each_country_has_its_published_days_and_no_others),
          TEST(a_schedule_takes_its_country_from_itself_or_from_the_station), TEST(what_does_nothing_is_told))
