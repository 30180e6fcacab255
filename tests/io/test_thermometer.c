#include "io/thermometer.h"
#include "tests/support/check.h"

/* Rows of the tables in IEC 60751 and DIN 43760. */
static void the_standards_tables_are_met(void **state)
{
    static const struct {
        enum thermometer kind;
        double celsius, ohms;
    } rows[] = {{THERMOMETER_PT100, -100, 60.26}, {THERMOMETER_PT100, -40, 84.27},
                {THERMOMETER_PT100, 200, 175.86}, {THERMOMETER_PT1000, 0, 1000},
                {THERMOMETER_PT1000, 50, 1194.0}, {THERMOMETER_NI1000, -20, 893.0},
                {THERMOMETER_NI1000, 50, 1291.1}, {THERMOMETER_NI1000_5000, 100, 1500.0}};
    for (size_t i = 0; i < COUNT(rows); i++)
        assert_near(thermometer_celsius(rows[i].kind, rows[i].ohms), rows[i].celsius, 0.03);
    assert_true(isnan(thermometer_celsius(THERMOMETER_PT1000, 0)) &&
                isnan(thermometer_celsius(THERMOMETER_NI1000, 1e5)));
}

RUN_TESTS(TEST(the_standards_tables_are_met))
