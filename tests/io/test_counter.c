#include "regulator/retained.h"
#include "tests/support/fixture.h"

#include <stdio.h>

static struct fixture *with_counter(const char *format)
{
    char text[200];
    snprintf(
        text, sizeof text,
        "[device m]\ndriver = modbus\nlink = serial:///dev/null\n[c1]\ndevice = m\naddress = input 0\nformat = %s\n",
        format);
    return fixture_create(strcmp(format, "8 bits") ? text : "[device m]\ndriver = sbps-02\nlink = emulated\n");
}

static double after_reading(struct fixture *fixture, double count, int scans)
{
    for (int i = 0; i < scans; i++) {
        fixture_sample(fixture, "c1", count);
        fixture_scan(fixture, 1);
    }
    return VALUE("c1");
}

static void keep_silent(struct fixture *fixture)
{
    fixture->field.health[0].errors++;
    fixture_scan(fixture, 4);
}

static void a_restart_adds_nothing_and_a_wrap_counts_with_or_without_a_silence(void **state)
{
    static const struct {
        const char *format;
        double before, after, pulses;
    } cases[] = {
        {"8 bits", 100, 0, 0},     {"8 bits", 200, 3, 0},       {"8 bits", 250, 4, 10},  {"8 bits", 255, 0, 1},
        {"uint16", 1000, 0, 0},    {"uint16", 60000, 0, 0},     {"uint16", 62000, 3, 0}, {"uint16", 60000, 59900, 0},
        {"uint16", 65530, 4, 10},  {"uint16", 65000, 100, 636}, {"int16", -20000, 0, 0}, {"int16", 32760, -32766, 10},
        {"int16", -3, 2, 5},       {"uint32", 1000, 0, 0},      {"uint32", 4e9, 7, 0},   {"uint32", 4294967290, 4, 10},
        {"float32", 1000.5, 0, 0},
    };
    for (size_t i = 0; i < 2 * COUNT(cases); i++) {
        struct fixture *fixture = with_counter(cases[i / 2].format);
        after_reading(fixture, cases[i / 2].before, 6);
        if (i % 2)
            keep_silent(fixture);
        assert_near(after_reading(fixture, cases[i / 2].after, 2), cases[i / 2].pulses, 0);
        assert_near(after_reading(fixture, cases[i / 2].after + 5, 1), cases[i / 2].pulses + 5, 0);
        fixture_free(fixture);
    }
}

static void an_idle_counter_that_is_0_after_a_silence_has_restarted_even_from_near_its_end(void **state)
{
    struct fixture *fixture = with_counter("uint16");
    after_reading(fixture, 65530, 6);
    keep_silent(fixture);
    assert_near(after_reading(fixture, 0, 1), 0, 0);
    fixture_free(fixture);
}

static void a_steady_count_loses_no_pulse_through_wraps_and_short_gaps(void **state)
{
    for (int per_scan = 1; per_scan <= 40; per_scan += 3) {
        struct fixture *fixture = with_counter("8 bits");
        for (int scan = 0; scan < 2000; scan++) {
            if (scan % 37 == 36) {
                keep_silent(fixture);
                scan += 4;
            }
            assert_near(after_reading(fixture, scan * per_scan % 256, 1), scan * per_scan, 0);
        }
        fixture_free(fixture);
    }
}

static void a_false_reading_leaves_nothing_in_the_total(void **state)
{
    static const double readings[] = {3.4e38, 1e30, -1e30, INFINITY, 1e9, 0};
    for (size_t i = 0; i < COUNT(readings); i++) {
        struct fixture *fixture = with_counter("float32");
        after_reading(fixture, 5000, 2);
        after_reading(fixture, 5010, 2);
        after_reading(fixture, readings[i], 1);
        assert_near(after_reading(fixture, 5012, 1), 12, 0);
        fixture_free(fixture);
    }
}

static void an_absurd_stored_total_does_not_last(void **state)
{
    struct fixture *fixture = with_counter("float32");
    retained_import(fixture->state, fixture->plant, "c1 3.4028234663852886e+38\n");
    after_reading(fixture, 10, 1);
    assert_near(after_reading(fixture, 13, 1), 3, 0);
    fixture_free(fixture);
}

static void a_running_counter_that_restarts_near_its_end_gains_no_more_than_passed(void **state)
{
    struct fixture *fixture = with_counter("uint16");
    for (int count = 64000; count <= 64360; count += 3)
        after_reading(fixture, count, 1);
    keep_silent(fixture);
    assert_between(after_reading(fixture, 12, 1), 360, 375);
    fixture_free(fixture);
}

RUN_TESTS(TEST(a_running_counter_that_restarts_near_its_end_gains_no_more_than_passed),
          TEST(a_restart_adds_nothing_and_a_wrap_counts_with_or_without_a_silence),
          TEST(an_idle_counter_that_is_0_after_a_silence_has_restarted_even_from_near_its_end),
          TEST(a_steady_count_loses_no_pulse_through_wraps_and_short_gaps),
          TEST(a_false_reading_leaves_nothing_in_the_total), TEST(an_absurd_stored_total_does_not_last))
