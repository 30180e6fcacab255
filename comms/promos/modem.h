/* Calls through a Hayes modem, on a line that is ready. */
#pragma once

#include "comms/line.h"

bool modem_dial(struct line *line, const char *number, struct error *error);
void modem_hang_up(struct line *line);

/* A line of text, which may be a result code. */
frame_measure modem_measure;
