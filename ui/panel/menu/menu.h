/* The panel's menus as a pure state machine: keys and a snapshot go in; 80 characters, lamps and requests come out. */
#pragma once

#include "ui/panel/menu/types.h"

/* Follows a new snapshot: the pages cycle, alarms come to the front, and a lock closes the menus. */
void menu_update(struct menu *menu, const struct view *view);

void menu_press(struct menu *menu, const struct view *view, int key, struct action *action);

/* Takes the controller's answer to an action: NULL, or why it was refused. `view` is from after it. */
void menu_answered(struct menu *menu, const struct view *view, const struct action *action, const char *refusal);

/* Whether the screen of valves by hand is open, which F55 tells the gates. */
bool menu_is_at_valves(const struct menu *menu);

void menu_render(const struct menu *menu, const struct view *view, struct display *display);
