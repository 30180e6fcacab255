/* Lets a cycle of gates go on from its last good values. Each of its bad points remembers which point made it bad.
 * Where that trail ends at no standing fault, the badness only circles, and a reader takes the last good value. */
#pragma once

#include "core/process/retention.h"
#include "core/process/scan.h"
#include "gates/program.h"

/* Both are for the gates and cells of cycles, and count only while the point is bad. */
struct gate_feedback {
    double last_good[POINT_COUNT];
    point_id bad_from[POINT_COUNT]; /* POINT_NONE where the fault enters the cycle */
};

/* For a new program or restored values: every bad gate counts as a fault until it has run again. */
void feedback_prime(struct gate_feedback *feedback, const struct program *program, const struct dictionary *dictionary);

/* What the gate `reader` takes for a bad point of its own cycle: the last good value, or BAD while a fault stands. */
double feedback_read(const struct gate_feedback *feedback, const struct program *program, const double *points,
                     point_id reader, point_id point);

/* The point of its cycle that a node is bad from, given all nodes' values; POINT_NONE if it has a fault of its own. */
point_id feedback_cause(const struct program *program, const double *values, int node);

/* Comes before a point is made bad. */
void feedback_note_bad(struct gate_feedback *feedback, const double *points, point_id point, point_id from);

/* Comes after the gates, since a cell can also be written from outside. */
void feedback_note_cells(struct gate_feedback *feedback, const struct program *program, const double *points);

/* Writes or reads the last good values of the points that are bad. */
void feedback_keep(struct gate_feedback *feedback, const struct program *program, const struct dictionary *dictionary,
                   const double *points, struct retention *kept);
