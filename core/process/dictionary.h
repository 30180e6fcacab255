/* What one plant file says of each point. Every part of the program looks names and rights up here. */
#pragma once

#include "core/error.h"
#include "core/process/points.h"

enum { ALIAS_LONGEST = 31 };

#define ABSURD 1e15 /* no measurement is this large */

struct range {
    double low, high;
};

/* The strings belong to the plant file's document. */
struct point_info {
    const char *alias; /* NULL for none */
    const char *unit;
    const char *text;
    const char *device;     /* that serves it; NULL while it is masked */
    const char *owner;      /* the loop or counter that sets it on every scan, if any */
    double low, high;       /* of what may be written */
    struct range plausible; /* for its role as a sensor */
    double initial;
    double safe;     /* of an output */
    int line;        /* where it is first mentioned; 0 if nowhere */
    point_id writer; /* the last gate that writes it, if any */
    bool remote;     /* a server may write it */
    bool logical;    /* a gate that gives only 0 and 1 */
    bool read;       /* by a gate or a loop */
};

struct dictionary {
    struct point_info info[POINT_COUNT];
    point_id aliased[POINT_COUNT]; /* in the order of their aliases */
    size_t alias_count;
    point_id
        sensor_cells[ANALOG_INPUTS + REGISTERS + SPARE_CELLS]; /* masked points with a role, which no gate writes */
    size_t sensor_cell_count;
};

void dictionary_init(struct dictionary *dictionary);

/* Refuses a malformed, reserved or taken alias. */
bool dictionary_add_alias(struct dictionary *dictionary, point_id point, const char *alias, struct error *error);

/* Finds a canonical name or an alias. Otherwise returns POINT_NONE, and `error`, if given, offers the nearest name. */
point_id dictionary_find(const struct dictionary *dictionary, const char *name, struct error *error);

/* The alias if there is one, else the canonical name. */
struct label dictionary_name(const struct dictionary *dictionary, point_id point);

/* Both, as in "AD1 outdoor". */
struct label dictionary_title(const struct dictionary *dictionary, point_id point);

/* Whether a gate or the outside may write the point at all. */
bool dictionary_may_write(const struct dictionary *dictionary, point_id point, struct error *error);

/* Whether the value is one that the point can take. */
bool dictionary_in_range(const struct dictionary *dictionary, point_id point, double value, struct error *error);
