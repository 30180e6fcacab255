/* The PKDM keypad and display in a terminal. */
#pragma once

#include "core/error.h"

/* Runs until the user leaves. `language` is an enum language, or -1 for the plant's.
 * `demo_lines` are shown beside a demo. */
bool panel_run(const char *folder, int language, const char *demo_lines, struct error *error);
