/* The daemon's end of the control socket. */
#pragma once

#include "regulator/daemon/station.h"

struct control *control_open(struct station *station, int folder, struct error *error);
void control_close(struct control *control);
