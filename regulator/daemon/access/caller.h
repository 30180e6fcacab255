/* Who asks. A front end makes one for each client, and keeps it for as long as that is connected. */
#pragma once

#include "core/process/points.h"
#include "regulator/panel/settings.h"

struct caller {
    char who[48]; /* for events and revisions */
    enum access access;
    const struct point_set *writable; /* if set, it takes the place of the level */
    bool places_hidden;               /* it is told no host or path of the plant file */
    bool is_panel;                    /* its level then comes from a PIN, and lapses */
    int64_t key_ms;                   /* of a panel's last key */
    bool at_valves;                   /* a panel that shows the valves by hand */
    struct point_set held;            /* outputs that it has taken by hand */
};

struct caller caller_with_level(const char *who, enum access access);

/* It may read, and write those points. The set must outlive it. */
struct caller caller_with_points(const char *who, const struct point_set *writable);
