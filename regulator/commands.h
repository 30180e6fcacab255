/* What people and other programs may do to a running plant. Each checks right and range, and logs who did it. */
#pragma once

#include "regulator/state.h"

/* Whether command_write would take the value. */
bool command_may_write(const struct plant *plant, point_id point, double value, struct error *error);

/* The one path of every write from outside. Writing the value that is already there leaves no event. */
bool command_write(struct state *state, const struct plant *plant, point_id point, double value, const char *who,
                   struct error *error);

/* Takes an output over until the station's manual_timeout has passed. A bad value hands it back. */
bool command_hand(struct state *state, const struct plant *plant, point_id point, double value, const char *who,
                  struct error *error);

/* Someone has opened a panel, or pressed a key: F54 is set, and F52 lights the display unless gates see to that. */
void command_touch_panel(struct state *state, const struct plant *plant, bool pressed);

void command_mode(struct state *state, const struct plant *plant, enum mode mode, const char *who);

/* The scan's part: holds the outputs that are under manual control, and hands back those whose time is up. */
void command_run_hands(struct state *state, const struct plant *plant, int step_ms);
