/* Runs the gates. The result is as if every gate were worked out on every scan. */
#pragma once

#include "core/process/explanation.h"
#include "gates/feedback.h"

struct gate_memory {
    bool on;     /* the function's result */
    bool level;  /* of its input, when that was last good */
    bool timing; /* a delay is under way */
    int64_t elapsed_ms;
};

struct gate_state {
    bool primed; /* clear it, and every gate is worked out afresh */
    uint64_t stale[GATE_WORDS];
    uint64_t seen[POINT_COUNT]; /* bit patterns of the watched points */
    struct gate_memory memory[GATE_MEMORIES];
    struct gate_feedback feedback;
    double value[GATE_NODES];
};

void gates_run(const struct program *program, struct gate_state *state, const struct scan *scan);

/* Adds a gate's expression, with the values of its last run. */
void gates_explain(const struct program *program, const struct gate_state *state, int number, struct branch at);

/* Adds the gates that write a point. `deciding` is false when something later in the scan overrules them. */
void gates_explain_writers(const struct program *program, const struct gate_state *state, point_id point, bool deciding,
                           struct branch at);
