/* The running controller. */
#pragma once

#include "core/json.h"
#include "regulator/state.h"

/* Plays the devices whose link is `emulated`. The scan's thread calls it, so it must not block. */
struct stand_in {
    /* At the start, and with every new configuration. */
    void (*attach)(struct stand_in *stand_in, const struct plant *plant, struct state *state, struct field *field);
    /* Before each scan: moves the plant on to that moment. */
    void (*play)(struct stand_in *stand_in, const struct moment *now);
    /* Takes what a client asks of the model, and tells how it stands. */
    void (*request)(struct stand_in *stand_in, const cJSON *in, cJSON *out);
    /* With a speed, the station has a clock of its own that runs so many times faster. */
    int speed;
    int64_t start_ms;
};

struct daemon_options {
    const char *plant_path;
    const char *plant_text; /* for the demo, which has no file */
    const char *folder;
    enum mode mode;
    bool cold;
    bool quiet; /* no log */
    struct stand_in *stand_in;
};

/* Controls the plant until SIGTERM or SIGINT. Returns false if it could not start. */
bool daemon_run(const struct daemon_options *options, struct error *error);
