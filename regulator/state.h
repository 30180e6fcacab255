/* All that changes while a plant runs. */
#pragma once

#include "gates/evaluate.h"
#include "io/outputs.h"
#include "regulator/awaited.h"
#include "regulator/faults.h"
#include "regulator/plant/plant.h"

enum mode {
    MODE_RUN,
    MODE_BLOCKED,     /* everything runs, but the outputs keep their safe values */
    MODE_HALT,        /* only the inputs are read */
    MODE_FIRST_START, /* likewise, for want of a sound configuration */
};

/* Plain data, so a copy is a snapshot. */
struct state {
    enum mode mode;
    uint64_t scans;
    struct moment now;
    int64_t clock_offset_ms; /* of the station's clock from the computer's */
    bool settled;            /* since the start, the inputs have been read once or have had their chance */
    int64_t settling_ms;
    bool stopped; /* cleanly, so that no scan follows */
    bool halting; /* the outputs are still to be confirmed safe */
    int64_t halting_ms, stopping_ms;
    int64_t backlight_left_ms;
    int64_t valve_screen_left_ms; /* renewed while a panel shows the valves by hand */
    int hands;                    /* outputs under manual control */
    struct image image;
    struct io_state io;
    struct output_watches outputs;
    struct awaited awaited;
    struct loops loops;
    struct calendar calendar;
    struct faults faults;
    struct gate_state gates; /* last but for the events, which a snapshot relies on */
    struct events events;
};

/* A cold start at that wall time. Free it with free(). */
struct state *state_create(const struct plant *plant, int64_t wall_ms);

/* Makes a running state like `cold`, a new one, except for its clock, its mode and what it measures. */
void state_restart_cold(struct state *state, const struct plant *plant, const struct state *cold);

const char *mode_name(enum mode mode);
