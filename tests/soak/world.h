/* What is really so: the model plant, wired to the modules' terminals. */
#pragma once

#include "sim/model/model.h"
#include "tests/soak/modules.h"

struct world {
    int64_t now_ms; /* since the soak began */
    struct moment moment;
    struct site site;
    struct model_settings settings;
    struct model model;
    double wires[POINT_COUNT], setpoints[POINT_COUNT];
    int64_t tripped_until_ms[LOOPS];
    int64_t broken_until_ms[SENSORS];
    float broken_value[SENSORS];
    double pulses;   /* that have passed each meter */
    point_id seized; /* a pump that stands, whatever its relay does */
    int64_t seized_until_ms;
    struct boiler_room *boiler_room;
};

/* Each motor gets a speed of its own, up to 8 % off its plate. */
void world_init(struct world *world, const struct weather *weather, int64_t from_s, struct random *dice);

/* Takes the terminals' outputs to `wires`. */
void world_read_outputs(struct world *world);

/* In 16 bits, a broken sensor reads as the end of the scale. */
void world_put_sample(const struct terminal *terminal, float value);

/* Moves the plant on by one scan's time, and gives the modules their new inputs. */
void world_step(struct world *world);
