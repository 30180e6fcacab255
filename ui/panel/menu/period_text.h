/* A period in the display's words. */
#pragma once

#include "ui/panel/menu/screens.h"

struct label weekdays_text(const struct menu *menu, unsigned weekdays);
struct label month_days_text(const struct menu *menu, uint32_t days);
struct label date_text(int date);
struct label time_text(int minute);

/* The minute of the day at which it ends, from 1 to 24:00. */
int period_end_minute(const struct period *period);

/* The weekday on which it ends, if it lasts more than a day; otherwise "". */
const char *period_end_day(const struct menu *menu, const struct period *period);

const char *period_title(const struct menu *menu, const struct period *period);

/* Gives an item its label and value. What does not fit the row is left out, and ... says so. */
void period_summarise(const struct menu *menu, const struct period *period, struct item *item);
