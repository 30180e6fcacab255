/* The running controller. */
#pragma once

#include "regulator/daemon/scanning/emulator.h"

struct added_front_end;

struct daemon_options {
    const char *plant_path;
    const char *plant_text; /* for the demo, which has no file */
    const char *folder;
    enum mode mode;
    bool cold;
    bool quiet;          /* no log */
    const char *program; /* to start for the daily diagnosis; NULL for none */
    struct emulator *emulator;
    const struct added_front_end *front_end;
};

/* Controls the plant until SIGTERM or SIGINT. Returns false if it could not start. */
bool daemon_run(const struct daemon_options *options, struct error *error);
