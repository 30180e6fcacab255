/* The web server, as a front end of the daemon. It takes nothing until a plant has a [server] that speaks http. */
#pragma once

#include "regulator/daemon/front_ends/added.h"

extern const struct added_front_end web_front_end;
