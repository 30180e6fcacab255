/* A plant built from text and scanned in simulated time, with the test in the place of the devices. */
#pragma once

#include "regulator/state.h"
#include "tests/support/check.h"

struct fixture {
    struct plant *plant;
    struct state *state;
    struct field field;
    bool with_field;
};

/* Ends the test if the text has an error. */
struct plant *fixture_plant(const char *text);

/* Starts at noon on Thursday 15 January 2026, UTC. With devices, their samples come from `field`. */
struct fixture *fixture_create(const char *text);
void fixture_free(struct fixture *fixture);

point_id fixture_point(const struct fixture *fixture, const char *name);
double *fixture_value(struct fixture *fixture, const char *name);
#define VALUE(name) (*fixture_value(fixture, name))

/* Hands in one sample as the point's device would. */
void fixture_sample(struct fixture *fixture, const char *name, double sample);

void fixture_scan(struct fixture *fixture, int count);

/* The same plant after a power cut, with only its retained values. Frees `before`. */
struct fixture *fixture_restarted(struct fixture *before, const char *text, int64_t off_ms);

void fixture_reload(struct fixture *fixture, const char *text);
