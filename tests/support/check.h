/* cmocka with what it needs before it, and the assertions that it lacks. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A failed check never returns, which the static analyser cannot see through cmocka. */
#define REQUIRE(condition, ...)                                                                                        \
    do {                                                                                                               \
        if (!(condition)) {                                                                                            \
            fail_msg(__VA_ARGS__);                                                                                     \
            abort();                                                                                                   \
        }                                                                                                              \
    } while (0)

#define assert_near(actual, expected, tolerance)                                                                       \
    do {                                                                                                               \
        const double got_ = (actual), wanted_ = (expected);                                                            \
        REQUIRE(fabs(got_ - wanted_) <= (tolerance), "%s is %.9g, not %.9g", #actual, got_, wanted_);                  \
    } while (0)

#define assert_between(actual, low, high)                                                                              \
    do {                                                                                                               \
        const double got_ = (actual);                                                                                  \
        REQUIRE(got_ >= (low) && got_ <= (high), "%s is %.9g, outside %s to %s", #actual, got_, #low, #high);          \
    } while (0)

#define assert_bad(actual) assert_true(isnan(actual))

#define assert_contains(text, part) REQUIRE(strstr((text), (part)), "\"%s\" is not in \"%s\"", (part), (text))

#define TEST(name) cmocka_unit_test(name)

#define RUN_TESTS(...)                                                                                                 \
    int main(void)                                                                                                     \
    {                                                                                                                  \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                                               \
        return cmocka_run_group_tests(tests, NULL, NULL);                                                              \
    }

/* After a test's own ioctl(). On a 32-bit system, a file with a long time_t calls it by this name. */
#define ALSO_FOR_LONG_TIME(function)                                                                                   \
    int function##_for_long_time(int, unsigned long, ...) __asm__("__" #function "_time64")                            \
        __attribute__((alias(#function), nothrow, leaf))
