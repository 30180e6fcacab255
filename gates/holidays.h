/* Easter, and the public holidays on which a whole country does not work. */
#pragma once

#include "core/clock.h"

enum country { COUNTRY_NONE, COUNTRY_CZ, COUNTRY_SK, COUNTRY_DE, COUNTRY_AT, COUNTRY_PL };

/* In the order of the enum. It ends with NULL. */
extern const char *const country_names[];

/* Days since the Western Easter Sunday of the same year; negative before it. */
int days_from_easter(const struct civil *day);

/* Changes of the law are followed from the year 2000 on. */
bool is_public_holiday(enum country country, const struct civil *day);
