/* The devices whose link is `emulated`, as the scanner sees them. It calls with its lock held, so none may block. */
#pragma once

#include "core/json.h"
#include "regulator/state.h"

struct emulator {
    /* At the start, and with every new wiring. */
    void (*attach)(struct emulator *emulator, const struct plant *plant, struct state *state, struct field *field);
    /* Before each scan: moves the plant on to that moment. */
    void (*step)(struct emulator *emulator, const struct moment *now);
    /* Takes what a client asks of the model, and tells how it stands. */
    void (*request)(struct emulator *emulator, const cJSON *in, cJSON *out);
    /* With a speed, the station has a clock of its own that runs so many times faster. */
    int speed;
    int64_t start_ms;
};
