/* The wires between a controller and the model plant. A point on a board goes through the board's emulation and its
 * real driver; a point on another device goes straight to the field; a masked one is written into the image. */
#pragma once

#include "core/process/image.h"
#include "io/links/poller.h"
#include "sim/boards/rack.h"
#include "sim/model/model.h"

struct rig_line {
    struct rack rack;
    struct poller poller;
    bool regular; /* every board has its usual period */
    bool polled;
    point_id quick_inputs[ANALOG_INPUTS]; /* that every poll samples */
    int quick_input_count;
};

struct rig {
    const struct io_settings *io;
    struct field *field;
    struct image *image;
    struct model model;
    double wires[POINT_COUNT];      /* logical values, in engineering units */
    double terminals[PHYSICAL_END]; /* as a device sees them */
    bool broken[PHYSICAL_END];      /* sensors */
    bool cut[DEVICES];              /* links */
    bool played[DEVICES];
    bool plays_masked;
    bool every_poll; /* also those that can only repeat the last; a test shows that they change nothing */
    point_id sensors[POINT_COUNT], actuators[POINT_COUNT];
    int sensor_count, actuator_count;
    double sound[FAULTS]; /* what a faulty input reads otherwise, where the model does not feed it */
    struct rig_line *lines[DEVICES];
    int line_count;
    int64_t now_ms;
};

/* Connects the rig, or connects it anew to another configuration; its model must be initialised.
 * Unless `everything` is set, it plays only the devices whose link is `emulated`. */
void rig_connect(struct rig *rig, const struct io_settings *io, const struct dictionary *dictionary,
                 struct image *image, struct field *field, bool everything);
void rig_disconnect(struct rig *rig);

/* Moves the model alone, between the terminals. It needs no field. */
void rig_move_model(struct rig *rig, const struct moment *now);

/* Moves the model on by one scan, and polls the devices as their threads would have meanwhile. */
void rig_step(struct rig *rig, const struct moment *now);

/* Finds the model's sensors and actuators, as rig_connect does. Only `model.settings` need be set. */
void rig_list_points(struct rig *rig);

/* Whether the model gives that input its value. */
bool rig_feeds(const struct rig *rig, point_id point);

/* Puts a logical value on an input's wire, where the model has no sensor of its own. */
void rig_set(struct rig *rig, point_id point, double value);
