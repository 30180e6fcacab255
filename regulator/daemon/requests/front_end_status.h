/* What answers tell of the front ends. These depend on the requests, which therefore know them only so. */
#pragma once

#include "core/json.h"

enum { PANEL_LAMP_SERVERS = 2 };

struct front_end_status {
    /* Adds their members to the answer to "status". */
    void (*add_status)(void *context, cJSON *out);
    /* The messages received by one of the first servers, for a panel's lamp. */
    int (*messages)(void *context, int server);
    void *context;
};
