/* The daemon's end of the control socket, which serves the commands and the panel. */
#pragma once

#include "regulator/daemon/requests/requests.h"

struct control;
struct event_base;

/* `folder` is the state folder's descriptor. Returns NULL on failure. */
struct control *control_open(struct event_base *base, struct requests *requests, struct storing *storing, int folder,
                             struct error *error);
void control_close(struct control *control);
