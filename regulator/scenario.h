/* Runs a scenario against a plant in simulated time, one line at a time. */
#pragma once

#include "regulator/state.h"

#include <stdio.h>

struct scenario {
    const struct plant *plant;
    struct state *state;
    const char *file;
    FILE *out, *misses;
    int line;
    int expectations, missed;
    int64_t unscanned_ms; /* waited since the last scan */
    int64_t longest_wait_ms;
};

void scenario_init(struct scenario *scenario, const struct plant *plant, const char *file, FILE *out, FILE *misses);
void scenario_free(struct scenario *scenario);

/* Runs the next line, cutting it up. A missed expectation is printed and counted; false is a line that makes no sense.
 */
bool scenario_run_line(struct scenario *scenario, char *line, struct error *error);
