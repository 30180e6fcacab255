/* How a server is doing. */
#pragma once

#include "core/error.h"

struct server_status {
    bool open;
    bool echoes; /* its serial adapter gives back what is sent */
    int clients;
    uint64_t requests, noise; /* frames; bytes that were none */
    struct error error;       /* why it is not open */
};
