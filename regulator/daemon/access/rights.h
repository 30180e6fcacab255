/* The one check of what a caller may do. */
#pragma once

#include "regulator/daemon/access/caller.h"
#include "regulator/plant/plant.h"

enum right {
    RIGHT_READ,
    RIGHT_USE_PANEL, /* what a locked panel does, such as acknowledging */
    RIGHT_SET_POINT,
    RIGHT_HAND,
    RIGHT_SET_KEY,
    RIGHT_FIRST_START,
    RIGHT_MAINTAIN,   /* modes, backups and the lists of events */
    RIGHT_ADMINISTER, /* whole plant files */
};

/* A right, and what it is to be used on. */
struct action {
    enum right right;
    point_id point;            /* for RIGHT_SET_POINT and RIGHT_HAND */
    const char *section, *key; /* for RIGHT_SET_KEY */
};

/* `first_start` tells that the controller has no configuration. */
bool rights_check(const struct caller *caller, const struct action *action, const struct plant *plant, bool first_start,
                  struct error *error);
