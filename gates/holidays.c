#include "gates/holidays.h"

const char *const country_names[] = {"none", "cz", "sk", "de", "at", "pl", NULL};

enum {
    CZ = 1 << COUNTRY_CZ,
    SK = 1 << COUNTRY_SK,
    DE = 1 << COUNTRY_DE,
    AT = 1 << COUNTRY_AT,
    PL = 1 << COUNTRY_PL,
    FROM_EASTER = 0, /* in place of a month */
};

static const struct holiday {
    int day, month;
    unsigned countries;
    int first_year, last_year; /* 0 for no limit */
} holidays[] = {
    {1, 1, .countries = CZ | SK | DE | AT | PL},
    {6, 1, .countries = SK | AT},
    {6, 1, PL, .first_year = 2011},
    {-2, FROM_EASTER, .countries = SK | DE}, /* Good Friday */
    {-2, FROM_EASTER, CZ, .first_year = 2016},
    {0, FROM_EASTER, .countries = PL},
    {1, FROM_EASTER, .countries = CZ | SK | DE | AT | PL},
    {39, FROM_EASTER, .countries = DE | AT}, /* Ascension */
    {49, FROM_EASTER, .countries = PL},      /* Whit Sunday */
    {50, FROM_EASTER, .countries = DE | AT},
    {60, FROM_EASTER, .countries = AT | PL}, /* Corpus Christi */
    {1, 5, .countries = CZ | SK | DE | AT | PL},
    {3, 5, .countries = PL},
    {8, 5, .countries = CZ},
    {8, 5, SK, .last_year = 2025}, /* suspended for 2026, as is 15 September */
    {8, 5, SK, .first_year = 2027},
    {5, 7, .countries = CZ | SK},
    {6, 7, .countries = CZ},
    {15, 8, .countries = AT | PL},
    {29, 8, .countries = SK},
    {1, 9, SK, .last_year = 2023},
    {15, 9, SK, .last_year = 2025},
    {15, 9, SK, .first_year = 2027},
    {28, 9, CZ, .first_year = 2000},
    {3, 10, .countries = DE},
    {26, 10, .countries = AT},
    {28, 10, .countries = CZ},
    {30, 10, SK, 2018, 2018},
    {31, 10, DE, 2017, 2017},
    {1, 11, .countries = SK | AT | PL},
    {11, 11, .countries = PL},
    {12, 11, PL, 2018, 2018},
    {17, 11, .countries = CZ},
    {17, 11, SK, 2001, 2024},
    {8, 12, .countries = AT},
    {24, 12, .countries = CZ | SK},
    {24, 12, PL, .first_year = 2025},
    {25, 12, .countries = CZ | SK | DE | AT | PL},
    {26, 12, .countries = CZ | SK | DE | AT | PL},
};

static int day_number(int year, int month, int day)
{
    return (int)(civil_seconds(&(struct civil){.year = year, .month = month, .day = day}) / DAY_S);
}

/* Gauss's rule as Lichtenberg wrote it. Days count from 1 March. */
int days_from_easter(const struct civil *day)
{
    const int year = day->year, century = year / 100, lunar_year = year % 19;
    const int skipped_leap_days = (3 * century + 3) / 4;
    const int moon_shift = 15 + skipped_leap_days - (8 * century + 13) / 25;
    const int moon_age = (19 * lunar_year + moon_shift) % 30;
    const int full_moon = 21 + moon_age - (moon_age + lunar_year / 11) / 29;
    const int first_sunday = 7 - (year + year / 4 + 2 - skipped_leap_days) % 7;
    const int easter = full_moon + 7 - (full_moon - first_sunday) % 7;
    return day_number(year, day->month, day->day) - (day_number(year, 3, 1) + easter - 1);
}

bool is_public_holiday(enum country country, const struct civil *day)
{
    const int from_easter = days_from_easter(day);
    for (const struct holiday *holiday = holidays; holiday < holidays + COUNT(holidays); holiday++) {
        if (!(holiday->countries >> country & 1))
            continue;
        if (day->year < holiday->first_year || (holiday->last_year && day->year > holiday->last_year))
            continue;
        if (holiday->month == FROM_EASTER && holiday->day == from_easter)
            return true;
        if (holiday->month == day->month && holiday->day == day->day)
            return true;
    }
    return false;
}
