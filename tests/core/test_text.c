#include "core/clock.h"
#include "core/process/dictionary.h"
#include "core/random.h"
#include "core/text.h"
#include "tests/support/check.h"

#include <time.h>

static void numbers_take_a_point_or_a_comma_and_nothing_else(void **state)
{
    double value;
    assert_true(number_parse("-1,5", &value) && value == -1.5);
    assert_true(number_parse("−2.5e1", &value) && value == -25);
    const char *wrong[] = {"", "1,2,3", "1.234,5", "nan", "inf", "0x10", "1e999", "5 ", "-"};
    for (size_t i = 0; i < COUNT(wrong); i++)
        assert_false(number_parse(wrong[i], &value));
}

static void a_total_keeps_its_decimals(void **state)
{
    assert_string_equal(number_text(12345678.901).text, "12345678.901");
    assert_string_equal(number_text(0.1 + 0.2).text, "0.3");
    assert_string_equal(number_text(-0.0).text, "0");
}

static void any_duration_survives_being_written_and_read(void **state)
{
    struct random random = {1};
    int64_t back;
    assert_true(duration_parse("1,5 H", &back) && back == 5400000);
    assert_false(duration_parse("90", &back) || duration_parse("-1s", &back) || duration_parse("1y", &back));
    for (int i = 0; i < 2000; i++) {
        const int64_t ms = (int64_t)(random_bits(&random) >> (24 + random_below(&random, 39)));
        assert_true(duration_parse(duration_text(ms).text, &back));
        assert_int_equal(back, ms);
    }
}

static void a_cut_never_splits_a_character(void **state)
{
    char text[4];
    text_copy(text, sizeof text, "abč");
    assert_string_equal(text, "ab");
}

static void the_calendar_agrees_with_the_c_library(void **state)
{
    struct random random = {2};
    for (int i = 0; i < 5000; i++) {
        const time_t seconds = random_below(&random, INT32_MAX);
        const struct tm *theirs = gmtime(&seconds);
        const struct civil ours = civil_from_seconds(seconds);
        assert_int_equal(ours.year * 10000 + ours.month * 100 + ours.day,
                         (theirs->tm_year + 1900) * 10000 + (theirs->tm_mon + 1) * 100 + theirs->tm_mday);
        assert_int_equal(ours.weekday % 7, theirs->tm_wday);
        assert_int_equal(civil_seconds(&ours), seconds);
    }
}

static void local_times_at_the_clock_changes_and_after_2038(void **state)
{
    int64_t unix_s;
    clock_use_zone("Europe/Prague");
    assert_true(clock_parse("2026-10-25 02:30", &unix_s));
    assert_int_equal(unix_s, 1792888200); /* 00:30 UTC, the first pass */
    assert_true(clock_parse("29. 3. 2026 2:30", &unix_s));
    assert_string_equal(clock_text(unix_s).text, "2026-03-29 03:30:00");
    assert_true(clock_parse("2040-07-01T10:00:00Z", &unix_s));
    assert_string_equal(clock_text(unix_s).text, "2040-07-01 12:00:00");
    /* It was 4 hours in 2012, whose calendar is the same. */
    assert_int_equal(clock_offset_s("Europe/Moscow", unix_s), 3 * 3600);
    assert_false(clock_parse("01/02/2026", &unix_s) || clock_parse("2026-02-29", &unix_s));
}

static void every_point_is_found_by_its_name(void **state)
{
    for (const struct family *const *family = point_families(); *family; family++)
        for (int point = (*family)->first; point < (*family)->first + (*family)->count; point++)
            assert_int_equal(point_by_name(point_name((point_id)point).text), point);
    assert_string_equal(point_name(POINT_AT_SLOT(3008)).text, "");
    assert_string_equal(point_name(point_by_name("tal25")).text, "TAL25");
    const char *wrong[] = {"AD0", "AD65", "PL19", "PL41", "REGTV1", "i", "o97", ""};
    for (size_t i = 0; i < COUNT(wrong); i++)
        assert_int_equal(point_by_name(wrong[i]), POINT_NONE);
}

RUN_TESTS(TEST(numbers_take_a_point_or_a_comma_and_nothing_else), TEST(a_total_keeps_its_decimals),
          TEST(any_duration_survives_being_written_and_read), TEST(a_cut_never_splits_a_character),
          TEST(the_calendar_agrees_with_the_c_library), TEST(local_times_at_the_clock_changes_and_after_2038),
          TEST(every_point_is_found_by_its_name))
