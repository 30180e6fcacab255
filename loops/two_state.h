/* A two-state loop (2STAV): a thermostat, an alarm, or both. */
#pragma once

#include "core/alarm.h"
#include "core/explanation.h"
#include "core/scan.h"
#include "core/settings/settings.h"

/* The last two differ only in that `check` warns of the first in an interlock. */
enum when_bad { WHEN_BAD_ON, WHEN_BAD_HOLD, WHEN_BAD_HOLD_KNOWINGLY };

struct two_state_settings {
    point_id point; /* its own, h1 to h48 */
    point_id input, output;
    double above, below; /* both NaN for a logical input */
    double hysteresis;
    int64_t delay_ms, off_delay_ms;
    bool alarm, acknowledge;
    enum when_bad when_bad;
};

struct two_state {
    bool tripped; /* the input, after hysteresis and before the delay */
    bool blind;   /* the input is bad */
    bool timing;
    int64_t elapsed_ms;
    struct alarm alarm; /* also holds the state of a loop that raises none */
};

void two_state_read(struct two_state_settings *settings, struct reader *reader, struct section *section, int index);

/* While the input is bad the loop holds its state. So does the relay of a tripped alarm; any other goes safe. */
void two_state_step(struct two_state *loop, const struct two_state_settings *settings, const struct scan *scan);

/* Whether a bad input has put the relay at its safe value. */
bool two_state_relay_is_safe(const struct two_state *loop, const struct two_state_settings *settings);

void two_state_explain(const struct two_state *loop, const struct two_state_settings *settings, struct branch at);

/* Its `text`, or else its condition in words. */
void two_state_describe(const struct two_state_settings *settings, const struct dictionary *dictionary, char *text,
                        size_t size);
