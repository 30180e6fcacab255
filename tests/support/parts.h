/* The daemon's own parts on a state folder, with no front end and no scan. */
#pragma once

#include "regulator/daemon/requests/requests.h"

struct parts {
    struct store *store;
    struct scanner *scanner;
    struct logger *logger;
    struct warm_start *warm;
    struct storing *storing;
    struct configuration *configuration;
    struct panel_lock *panel_lock;
    struct requests *requests;
};

/* Both texts must last until the stop. */
void parts_start(struct parts *parts, const char *folder, const char *plant);
void parts_stop(struct parts *parts);
