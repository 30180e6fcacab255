#include "core/random.h"
#include "core/text.h"
#include "tests/support/fixture.h"

static struct schedule schedule_of(const char *periods)
{
    struct schedule schedule = {.value = 1};
    struct error error;
    REQUIRE(periods_parse(periods, &schedule.periods, &error), "%s: %s", periods, error.text);
    return schedule;
}

static const struct {
    const char *periods, *time;
    double value;
} cases[] = {
    {"22:00-05:30", "2026-01-15 05:29", 1},
    {"daily 22:00 - 5:30", "2026-01-15 05:30", 0},
    {"mon-fri 22:00-05:30", "2026-01-17 01:00", 1}, /* Saturday */
    {"mon-fri 22:00-05:30", "2026-01-19 01:00", 0}, /* Monday */
    {"Friday-Monday", "2026-01-18 12:00", 1},
    {"mon, wed", "2026-01-20 12:00", 0},
    {"fri 16:00-mon 04:00", "2026-01-19 03:59", 1},
    {"fri 16:00-mon 04:00", "2026-01-16 15:59", 0},
    {"sun 00:00-24:00", "2026-01-18 23:59", 1},
    {"day last", "2028-02-28 12:00", 0},
    {"day last", "2028-02-29 12:00", 1},
    {"day last 23:00-01:00", "2026-03-01 00:30", 1},
    {"day 28-2", "2026-05-02 12:00", 1},
    {"day 1 15 8:00-9:00", "2026-05-15 08:00", 1},
    {"23.12.-2.1.", "2027-01-02 23:59", 1},
    {"23. 12. – 2. 1.", "2027-01-03 00:00", 0},
    {"dec 23-jan 2", "2026-12-22 23:59", 0},
    {"31 dec 22:00-06:00", "2027-01-01 05:00", 1},
    {"29.2.", "2028-02-29 12:00", 1},
    {"29.2.", "2027-03-01 12:00", 0},
    {"1.9.-30.6. sat", "2026-07-04 12:00", 0},
    {"9.2.2026-15.2.2026", "2026-02-15 12:00", 1},
    {"9.2.2026-15.2.2026", "2027-02-15 12:00", 0},
    {"sat | 17.1. = 8,5", "2026-01-17 12:00", 8.5},
    {"sat sun | except 17.1.2026", "2026-01-17 12:00", 0},
    {"except 17.1.2026 | sat sun", "2026-01-18 00:00", 1},
    {"sat sun = 5 | except 17.1.2026 8:00-14:00 = 2", "2026-01-17 13:59", 2},
    {"sat sun = 5 | except 17.1.2026 8:00-14:00 = 2", "2026-01-17 14:00", 5},
    {"fri 16:00-mon 04:00 | except sat", "2026-01-17 12:00", 0},
    {"sat sun | 17.1.2026 = 0", "2026-01-17 12:00", 1},
    {"easter", "2026-04-05 12:00", 1},
    {"easter 22:00-06:00", "2026-04-06 05:00", 1},
    {"Easter + 1", "2027-03-29 12:00", 1},
    {"easter-3..easter+1", "2026-04-01 23:59", 0},
    {"easter-3..easter+1", "2026-04-02 00:00", 1},
    {"easter-3-easter+1", "2026-04-06 23:59", 1},
    {"easter - easter+1", "2026-04-07 00:00", 0},
    {"easter-46", "2028-03-01 12:00", 1},               /* Ash Wednesday of a leap year */
    {"fri 16:00-sun 04:00 mon", "2026-01-21 03:00", 1}, /* as long from Monday too */
    {"never", "2026-01-17 12:00", 0},
};

static void periods_hold_when_the_calendar_says_so(void **state)
{
    for (size_t i = 0; i < COUNT(cases); i++) {
        const struct schedule schedule = schedule_of(cases[i].periods);
        struct civil local;
        assert_non_null(civil_parse(cases[i].time, &local));
        REQUIRE(schedule_value(&schedule, &local) == cases[i].value, "%s at %s", cases[i].periods, cases[i].time);
    }
}

static void a_period_reads_back_as_it_is_written_and_foretells_its_changes(void **state)
{
    struct random random = {6};
    for (size_t i = 0; i < COUNT(cases); i++) {
        const struct schedule schedule = schedule_of(cases[i].periods);
        char text[400] = "";
        for (int j = 0; j < schedule.periods.count; j++) {
            text_append(text, sizeof text, j ? " | " : "");
            period_format(&schedule.periods.items[j], text + strlen(text), 200);
        }
        const struct schedule again = schedule_of(*text ? text : "never");
        const int64_t from_s = 1767225600 + 60 * (int64_t)random_below(&random, 10 * DAY_MINUTES);
        const struct civil from = civil_from_seconds(from_s);
        int first_change = 8 * DAY_MINUTES;
        for (int minute = first_change - 1; minute > 0; minute--) {
            const struct civil then = civil_from_seconds(from_s + 60 * minute);
            assert_near(schedule_value(&again, &then), schedule_value(&schedule, &then), 0);
            first_change = schedule_value(&schedule, &then) != schedule_value(&schedule, &from) ? minute : first_change;
        }
        assert_int_equal(schedule_next_change(&schedule, &from, 8 * DAY_MINUTES), first_change);
    }
}

static void nonsense_is_refused(void **state)
{
    const char *wrong[] = {"",
                           "22:00",
                           "25:00-26:00",
                           "mon-fry",
                           "30.2.",
                           "day 32",
                           "mon |",
                           "mon-fri 8:00-sat 9:00",
                           "5.1.2027-1.1.2027",
                           "mon = x",
                           "except",
                           "sat except 17.1.",
                           "easter+",
                           "easter-81",
                           "easter+251",
                           "easter 2",
                           "easter+1..easter",
                           "easter..1.5.",
                           "easter easter"};
    for (size_t i = 0; i < COUNT(wrong); i++)
        REQUIRE(!periods_parse(wrong[i], &(struct periods){0}, &(struct error){""}), "accepted: %s", wrong[i]);
}

/* Hours for which U1 is on, and how often the hourly and the midnight flag come, from one noon to the next. */
static void check_night(const char *noon, int hours_long, double hours_on)
{
    struct fixture *fixture = fixture_create(
        "[station]\ntimezone = Europe/Prague\n[U1]\nperiods = 22:00-02:30\n[gates]\n"
        "L1 = R1 + U1 / 7200 -> R1\nL2 = R2 + F204 -> R2\nL3 = R3 + F205 -> R3\nL4 = 0 -> F204\nL5 = 0 -> F205\n");
    int64_t unix_s;
    assert_true(clock_parse(noon, &unix_s));
    moment_advance(&fixture->state->now, 0, unix_s * SECOND_MS);
    fixture_scan(fixture, hours_long * 7200);
    assert_near(VALUE("HOD_3BF"), 12, 0);
    assert_near(VALUE("DENT_3BF"), 7, 0);
    assert_near(VALUE("R1"), hours_on, 1e-6);
    assert_near(VALUE("R2"), hours_long, 0);
    assert_near(VALUE("R3"), 1, 0);
    fixture_free(fixture);
}

static void both_clock_changes_follow_the_wall(void **state)
{
    check_night("2026-03-28 12:00", 23, 4);
    check_night("2026-10-24 12:00", 25, 5);
}

static void a_clock_that_is_set_moves_schedules_but_not_timers(void **state)
{
    struct fixture *fixture = fixture_create("[U1]\nperiods = 03:00-04:00\n[gates]\nL1 = delay(1, 1m, 0s)\n");
    fixture_scan(fixture, 60);
    moment_advance(&fixture->state->now, 0, fixture->state->now.wall_ms - 9 * (int64_t)HOUR_MS);
    fixture_scan(fixture, 60);
    assert_true(VALUE("U1") == 1 && VALUE("L1") == 0);
    fixture_scan(fixture, 1);
    assert_true(VALUE("L1") == 1);
    fixture_free(fixture);
}

RUN_TESTS(TEST(periods_hold_when_the_calendar_says_so),
          TEST(a_period_reads_back_as_it_is_written_and_foretells_its_changes), TEST(nonsense_is_refused),
          TEST(both_clock_changes_follow_the_wall), TEST(a_clock_that_is_set_moves_schedules_but_not_timers))
