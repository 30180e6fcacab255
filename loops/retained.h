/* The loops' share of what a warm restart keeps. */
#pragma once

#include "loops/loops.h"

/* Writes or reads it. `stopped` is as in servo_retain. */
void loops_retain(struct loops *loops, const struct loops_settings *settings, struct retention *kept,
                  struct image *image, bool stopped);

/* Puts an alarm that has come from the store into its point and F53. Gates run before the loops, and must find a
 * standing interlock on the very first scan. */
void loops_show_alarm(const struct loops *loops, const struct loop_alarm *alarm, struct image *image);

/* Copies what stored values that are read late must not replace: valves, alarms and momentary fields. */
void loops_copy_present(struct loops *to, const struct loops *from, const struct loops_settings *settings);

/* Sets each total of `to`, such as hours and starts, to the stored one plus what `running` has gained over `basis`. */
void loops_add_totals(struct loops *to, const struct loops *running, const struct loops *basis,
                      const struct loops *stored, const struct loops_settings *settings);
