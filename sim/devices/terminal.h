/* A pseudo-terminal that stands in for a serial port. */
#pragma once

#include "core/error.h"

struct pseudo_terminal {
    int master;       /* for a server to take over */
    int slave;        /* kept open, or the master would hang up between two users */
    const char *path; /* NULL unless it is open */
};

/* Links `path` to a new one. Nothing that exists is replaced, except a link left by an earlier run. */
bool pseudo_terminal_open(struct pseudo_terminal *terminal, const char *path, struct error *error);
void pseudo_terminal_close(struct pseudo_terminal *terminal);
